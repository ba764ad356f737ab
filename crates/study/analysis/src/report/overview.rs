//! The parts of the page that are words and tables.

use std::cmp::Reverse;

use pedway_chart::{escaped, html_text};
use pedway_core::site::ModelSettings;
use pedway_core::{LocalTime, Site};

use super::counted;
use crate::estimate::SpeedFit;
use crate::refine::DropReason;
use crate::{Analysis, Summary};

/// The page lists at most this many of anything, and `summary.json` has the rest.
const MAX_LISTED: usize = 10;

const NO_VALUE: &str = "–";

pub(super) fn span(summary: &Summary) -> String {
    let times = summary.span.as_ref().map(|span| format!(", from {}", escaped(span)));
    let (total, rows) = (grouped(summary.trajectories_total), grouped(summary.rows));
    format!("{total} trajectories in {rows} rows{}", times.unwrap_or_default())
}

/// The headline figures, and what the reader must know before trusting them.
pub(super) fn results(analysis: &Analysis) -> String {
    let summary = &analysis.summary;
    let estimate = |name: &str, value: Option<f64>, decimals: usize, unit: &str| {
        let interval = summary.intervals[name]
            .map_or("too little data for an interval".into(), |[a, b]| {
                format!("95% interval {a:.decimals$} to {b:.decimals$}")
            });
        value.map(|value| (format!("{value:.decimals$} {unit}"), interval))
    };
    let kept =
        (grouped(summary.trajectories_kept), format!("of {}", grouped(summary.trajectories_total)));
    let density = summary.reference_area_m2.zip(summary.mean_density_per_m2);
    let area = density
        .map(|(m2, mean)| (format!("{m2:.1} m²"), format!("{mean:.2} people/m² when in use")));
    let ratio =
        summary.lambda_g.map(|ratio| (format!("{ratio:.2}"), "typical B over typical A".into()));
    let lost = summary
        .throughput_lost
        .map(|s| (format!("{:.1}%", 100.0 * s), "against even splits".into()));
    let tiles = [
        ("Trajectories kept", Some(kept)),
        ("Path B opens at N*", estimate("n_star", summary.n_star.map(|n| n as f64), 0, "people")),
        ("Length ratio λ_g", ratio),
        ("Throughput lost", lost),
        ("Free speed v_0", estimate("v0", summary.v0, 3, "m/s")),
        ("Slowing per person κ", estimate("kappa", summary.kappa, 4, "m/s")),
        ("Spread of speeds σ", estimate("sigma", summary.sigma, 3, "m/s")),
        ("Reference area", area),
    ];
    let tiles = tiles.map(|(title, content)| {
        let (value, remark) =
            content.unwrap_or((NO_VALUE.into(), "not given by these data".into()));
        format!("<div><dt>{}</dt><dd>{value}<small>{remark}</small></dd></div>\n", html_text(title))
    });
    let notes: String = summary.notes.iter().map(|text| note(text)).collect();
    let warning =
        |text: &String| format!("<p class=\"warning\"><b>Warning.</b> {}</p>\n", with_code(text));
    let warnings: String = summary.warnings.iter().map(warning).collect();
    let counted = escaped(&counted::explanation(analysis));
    format!(
        "{warnings}<dl class=\"results\">\n{}</dl>\n{notes}<p><b>What is counted.</b> {counted}</p>\n",
        tiles.concat()
    )
}

/// What was read, and what the refinement did with it.
pub(super) fn data(analysis: &Analysis) -> String {
    let summary = &analysis.summary;
    let row = |words: &str, count: usize| vec![words.to_owned(), grouped(count)];
    let mut trajectories = vec![row("Recorded", summary.trajectories_total)];
    trajectories.extend(summary.dropped().map(|(words, count)| row(&words, count)));
    trajectories.push(row("Kept", summary.trajectories_kept));
    let left_out = |rule| summary.frames_left_out[&rule];
    let apart_secs = summary.refine_limits.decorrelation_secs;
    let frames = [
        row("Outside the chosen times", left_out(DropReason::TimeRange)),
        row("With a camera down", left_out(DropReason::CameraDown)),
        row("With someone dropped for counterflow", left_out(DropReason::Counterflow)),
        row("Used for speeds and positions", summary.frames_used),
        row(
            &format!("Of those, {apart_secs} s apart and used for counts"),
            summary.frames_decorrelated,
        ),
    ];
    format!(
        "<div class=\"tables\">\n{}<div>\n{}<p>{}</p>\n</div>\n</div>\n{}{}",
        table(&["Trajectories, by the first rule that drops them", ""], &trajectories),
        table(&["Frames", ""], &frames),
        escaped(&choices(summary)),
        directions(summary),
        outages(summary, &analysis.site.local_time())
    )
}

fn choices(summary: &Summary) -> String {
    let listed = |lead: &str, items: &[String]| match items.len().checked_sub(MAX_LISTED) {
        _ if items.is_empty() => String::new(),
        None | Some(0) => format!("{lead} {}. ", items.join(", ")),
        Some(more) => format!("{lead} {} and {more} more. ", items[..MAX_LISTED].join(", ")),
    };
    let zone = format!("Days and hours are in {}.", summary.timezone);
    let cut = Some(summary.outside_area).filter(|outside| outside.rows > 0);
    let lists =
        [("Read from", &summary.inputs), ("Only", &summary.include), ("Without", &summary.exclude)];
    lists.map(|(lead, items)| listed(lead, items)).concat()
        + &zone
        + &cut.map(|cut| format!(" {cut}")).unwrap_or_default()
}

/// Who is kept in each direction, if there are several.
fn directions(summary: &Summary) -> String {
    if summary.directions_seen().count() < 2 {
        return String::new();
    }
    let paths = if summary.paths.len() == 2 { 2 } else { 0 };
    let rows = summary.directions_seen().map(|way| {
        let counts =
            [way.trajectories].into_iter().chain(way.trajectories_by_path[..paths].to_vec());
        let [v0, kappa] = [way.speed.map(|fit| fit.v0), way.speed.map(|fit| fit.kappa)];
        let speeds = [(way.mean_speed_m_per_s, 2), (v0, 3), (kappa, 4)].map(number);
        [way.label.to_owned()].into_iter().chain(counts.map(grouped)).chain(speeds).collect()
    });
    let of_speeds = ["mean speed (m/s)", "v_0 (m/s)", "κ (m/s a person in view)"];
    let headings = [&["Direction", "kept"], &["on A", "on B"][..paths], &of_speeds].concat();
    table(&headings, &rows.collect::<Vec<_>>())
}

fn outages(summary: &Summary, local: &LocalTime) -> String {
    let mut longest: Vec<_> = summary.camera_outages.iter().collect();
    if longest.is_empty() {
        return String::new();
    }
    longest.sort_by_key(|outage| Reverse(outage.frames));
    let title = match longest.len() {
        count if count > MAX_LISTED => format!("A camera was down (the longest of {count}), from"),
        _ => "A camera was down, from".to_owned(),
    };
    let rows = longest.iter().take(MAX_LISTED).map(|outage| {
        let [from, to] = outage.times.map(|time| local.show(time));
        vec![from, to, grouped(outage.frames as usize), outage.cameras_ok.to_string()]
    });
    table(&[&title, "to", "frames", "cameras left"], &rows.collect::<Vec<_>>())
}

/// What stands between a section's heading and its figures.
pub(super) fn of_section(analysis: &Analysis, section: &str) -> String {
    match section {
        "Speed" => speed_fits(&analysis.summary),
        "Model" if analysis.site.has_model() => parameters(&analysis.site),
        _ => String::new(),
    }
}

fn speed_fits(summary: &Summary) -> String {
    let row = |name: &str, people: usize, [v0, kappa, sigma, r_squared]: [Option<f64>; 4]| {
        let values = [(v0, 3), (kappa, 4), (sigma, 3), (r_squared, 3)].map(number);
        [name.to_owned(), grouped(people)].into_iter().chain(values).collect::<Vec<_>>()
    };
    let overall = [summary.v0, summary.kappa, summary.sigma, summary.r_squared];
    let on_paths = summary.trajectories_kept - summary.trajectories_on_no_path;
    let everyone = if summary.trajectories_on_no_path == 0 { "Everyone" } else { "Everyone in N" };
    let mut rows = vec![row(everyone, on_paths, overall)];
    if let [on_a, on_b] = &summary.paths[..] {
        let values = |fit: Option<SpeedFit>| {
            fit.map_or([None; 4], |f| [Some(f.v0), Some(f.kappa), Some(f.sigma), f.r_squared])
        };
        rows.extend([on_a, on_b].map(|path| {
            row(&format!("Path {}", path.name), path.trajectories, values(path.speed))
        }));
        let whole_crowds = "Whole crowds, whoever takes which path";
        rows.push(row(whole_crowds, on_paths, values(summary.speed_by_crowd_size)));
    }
    let headings =
        ["Fit of v_0 − κ N_J", "trajectories", "v_0 (m/s)", "κ (m/s a person)", "σ (m/s)", "R²"];
    table(&headings, &rows)
}

fn parameters(site: &Site) -> String {
    let model = &site.model;
    let (keys, values): (Vec<&str>, Vec<String>) =
        model.parameters().into_iter().map(|(key, value)| (key, value.to_string())).unzip();
    let headings = [&["The site's [model]", "variant", "policy"], &keys[..]].concat();
    let row = [
        vec![
            String::new(),
            model.model_variant().name().to_owned(),
            model.policy.name().to_owned(),
        ],
        values,
    ]
    .concat();
    let warning = match (site.is_model_unfitted(), model.is_published()) {
        (true, _) => note(ModelSettings::UNFITTED_NOTE),
        (false, true) => note(ModelSettings::PUBLISHED_NOTE),
        (false, false) => String::new(),
    };
    warning + &table(&headings, &[row])
}

fn number((value, decimals): (Option<f64>, usize)) -> String {
    value.map_or(NO_VALUE.to_owned(), |value| format!("{value:.decimals$}"))
}

fn note(text: &str) -> String {
    format!("<p class=\"note\">{}</p>\n", with_code(text))
}

/// Escapes `text`, and sets what is between backticks as code.
fn with_code(text: &str) -> String {
    let pieces = text.split('`').map(escaped).zip(["<code>", "</code>"].into_iter().cycle());
    let mut html: Vec<String> = pieces.flat_map(|(piece, tag)| [piece, tag.to_owned()]).collect();
    html.pop();
    html.concat()
}

fn table(headings: &[&str], rows: &[Vec<String>]) -> String {
    let head: String =
        headings.iter().map(|text| format!("<th>{}</th>", html_text(text))).collect();
    let line = |row: &Vec<String>| {
        let cells: String = row.iter().map(|text| format!("<td>{}</td>", escaped(text))).collect();
        format!("<tr>{cells}</tr>\n")
    };
    format!("<table>\n<tr>{head}</tr>\n{}</table>\n", rows.iter().map(line).collect::<String>())
}

/// Writes a count with thousands separators, as in 192,229.
fn grouped(count: usize) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}
