//! The floor from above: its plan, and its density and speed.

use pedway_chart::{Axis, Colour, INK, Layout, Mark, Panel, Point};
use pedway_core::site::Line;
use pedway_core::{Area, geometry};
use pedway_table::Csv;

use super::figure::{COLOURS, Data, Drawing};
use super::over_time::{DENSITY_LABEL, SPEED_LABEL};
use crate::statistics::{length, quantile};
use crate::tally::{Patch, Stream};
use crate::words::{heading, shortened};

/// The streams are drawn apart only if each has this share of everyone's time.
const LEAST_STREAM: f64 = 0.02;

const NAME_CHARS: usize = 16;

/// On a plan, about this many characters span the longer side.
const CHARS_ACROSS: f64 = 46.0;

pub(super) fn plan(data: &Data) -> Drawing {
    let (site, area) = (data.site, &data.site.area);
    let zones = &site.zones[..if data.has_zones { site.zones.len() } else { 0 }];
    let routes = site.routes.iter().map(|it| ("route", &it.name, &it.zone));
    let zones = zones.iter().map(|it| ("zone", &it.name, &it.polygon));
    let shapes =
        routes.chain(zones).chain(site.lines.iter().map(|it| ("line", &it.name, &it.points)));

    let (mut csv, mut panel) = (Csv::with_header("kind,name,x,y"), floor(area, ""));
    let mut labels = Vec::new();
    for (kind, name, points) in shapes {
        points.iter().for_each(|&[x, y]| csv.plain(kind).name(name).number(x).number(y).end_row());
        let (outline, colour, key) = match kind {
            "route" => (closed(points, area), COLOURS[2], "exit zone"),
            "zone" => (closed(points, area), COLOURS[0], "zone"),
            _ => (points.clone(), COLOURS[1], "line"),
        };
        labels.extend(label(name, &outline, kind, area).map(|label| (label, colour)));
        panel.add(Mark::line(outline), colour, key);
    }
    let arrows = site.lines.iter().filter_map(|line| forward_arrow(line, area));
    panel.add(Mark::Arrows(arrows.collect()), COLOURS[1], "");
    let is_empty = labels.is_empty();
    labels
        .into_iter()
        .for_each(|(label, colour): (_, Colour)| panel.add(Mark::Labels(vec![label]), colour, ""));
    let caption = "The site from above. The arrow on a line points forward.";
    as_maps(Drawing::new(caption, if is_empty { vec![] } else { vec![panel] }, csv))
}

pub(super) fn density(data: &Data) -> Drawing {
    let [width_m, depth_m] = data.tally.floor.cell_m;
    let m2_secs = width_m * depth_m * data.tally.coverage.watched_secs;
    let value = |patch: &Patch| (m2_secs > 0.0).then(|| patch.person_secs / m2_secs);
    draw(data, "The mean density over all the time watched.", ["density", DENSITY_LABEL], value)
}

pub(super) fn speed(data: &Data) -> Drawing {
    draw(data, "The mean speed of those who were there.", ["speed", SPEED_LABEL], |patch| {
        patch.speed_mps
    })
}

fn draw(
    data: &Data,
    about: &str,
    [column, key]: [&str; 2],
    value: impl Fn(&Patch) -> Option<f64>,
) -> Drawing {
    let (site, tally) = (data.site, &data.tally.floor);
    let secs = |stream| tally.patches(stream).map(|patch| patch.person_secs).sum::<f64>();
    let [one, other] = tally.streams();
    let is_two_way = secs(one).min(secs(other)) > LEAST_STREAM * secs(Stream::Everyone);

    let mut csv = Csv::with_header(&format!("stream,x,y,{column},person_secs"));
    let mut maps = Vec::new();
    for stream in [Stream::Everyone, one, other] {
        let name = match stream {
            Stream::Everyone => "everyone".to_owned(),
            Stream::Towards(eighths) => format!("walking {}", heading(eighths)),
        };
        let mut cells = Vec::new();
        for patch in tally.patches(stream) {
            let ([[x0, y0], [x1, y1]], value) = (patch.corners_m, value(&patch));
            csv.plain(&name).number(x0.midpoint(x1)).number(y0.midpoint(y1));
            csv.number(value).number(patch.person_secs).end_row();
            cells.extend(value.filter(|_| patch.person_secs > 0.0).map(|it| (patch.corners_m, it)));
        }
        if !cells.is_empty() && (is_two_way || stream == Stream::Everyone) {
            maps.push((name, cells));
        }
    }

    let top =
        top_of_scale(maps.iter().take(1).flat_map(|(_, cells)| cells).map(|cell| cell.1).collect());
    let panels = maps.into_iter().map(|(name, cells)| {
        let mut panel = floor(&site.area, &name);
        panel.add(Mark::Shades(cells, top), INK, key);
        for zone in site.zones.iter().filter(|_| data.has_zones) {
            panel.add(Mark::Dashes(closed(&zone.polygon, &site.area)), INK, "");
        }
        panel.add(
            Mark::Lines(site.lines.iter().map(|it| it.points.clone()).collect()),
            COLOURS[1],
            "",
        );
        panel
    });
    let streams = match is_two_way {
        true => "The two opposing streams are also shown apart, without those who stand.",
        false => "Next to nobody walked against the main stream.",
    };
    as_maps(Drawing::new(
        format!("{about} Nobody was seen where it is white. {streams}"),
        panels.collect(),
        csv,
    ))
}

fn as_maps(mut drawing: Drawing) -> Drawing {
    drawing.layout = Layout::MapTiles;
    drawing
}

fn floor(area: &Area, title: &str) -> Panel {
    Panel::new(title, Axis::between("x (m)", area.x), Axis::between("y (m)", area.y))
}

/// A number of two digits that all but the most extreme few of `values` stay under.
fn top_of_scale(mut values: Vec<f64>) -> f64 {
    values.sort_unstable_by(f64::total_cmp);
    format!("{:.1e}", (1.05 * quantile(&values, 0.99)).max(1e-6)).parse().unwrap_or(1.0)
}

/// The outline of the part of a polygon that lies in `area`.
fn closed(polygon: &[Point], area: &Area) -> Vec<Point> {
    let mut outline = geometry::clipped_to(polygon, area);
    outline.extend(outline.first().copied());
    outline
}

/// A shape's name and where it goes. Each kind has its own height, so that they seldom collide.
fn label(name: &str, outline: &[Point], kind: &str, area: &Area) -> Option<(Point, String)> {
    let inside = |&[x, y]: &Point| [x.clamp(area.x[0], area.x[1]), y.clamp(area.y[0], area.y[1])];
    let first = Area::of_point(inside(outline.first()?));
    let Area { x, y } = outline.iter().fold(first, |all, point| all.including(inside(point)));
    let (name, [width_m, depth_m]) = (shortened(name, NAME_CHARS), area.size_m());
    let char_m = width_m.max(0.8 * depth_m) / CHARS_ACROSS;
    let name_m = (name.chars().count() + 1) as f64 * char_m;
    let [left_m, base_m] = match kind {
        "route" => [x[0].midpoint(x[1]) - name_m / 2.0, y[0].midpoint(y[1]) - char_m / 2.0],
        "zone" => [x[0], y[1] - 2.2 * char_m],
        _ => [x[0], y[0] + char_m],
    };
    let left_m = left_m.min(area.x[1] - name_m).max(area.x[0]);
    Some(([left_m, base_m.min(area.y[1] - 2.0 * char_m).max(area.y[0] + char_m)], name))
}

/// An arrow from the middle of the line's longest segment to its left.
fn forward_arrow(line: &Line, area: &Area) -> Option<Vec<Point>> {
    let inside_m = |ends: &[Point; 2]| geometry::length_inside_m(ends, area);
    let &[from, to] =
        line.points.array_windows().max_by(|a, b| inside_m(a).total_cmp(&inside_m(b)))?;
    let (left, [width_m, depth_m]) = ([from[1] - to[1], to[0] - from[0]], area.size_m());
    let scale = 0.07 * width_m.max(depth_m) / length(left);
    let middle = [0, 1].map(|axis| from[axis].midpoint(to[axis]));
    Some(vec![middle, [0, 1].map(|axis| middle[axis] + left[axis] * scale)])
}
