//! The figures of the paper and its supplement, each as a chart, its numbers and a caption.

mod crowd;
mod flow;
mod lambda;
mod policies;
mod sheet;
mod speed;
mod split;
mod variants;

use sheet::Sheet;

use crate::Analysis;
use crate::chart::{Chart, Colour, GREY, Layout, Mark, Panel};
use crate::estimate::{MIN_FRAMES_AT_N, Split};

// The colours are chosen to differ for colour-blind readers too.
const BLUE: Colour = "#1b69b6";
/// Path A is blue in every picture that pedway draws.
const PATH_COLOURS: [Colour; 2] = [BLUE, "#d1492e"];
const ORANGE: Colour = "#e69500";
const GREEN: Colour = "#009469";
const PURPLE: Colour = "#8452b3";

const N_LABEL: &str = "N (people in the area)";

pub(crate) struct Figure {
    pub(crate) chart: Chart,
    pub(crate) sheet: Sheet,
    pub(crate) caption: String,
}

impl Figure {
    fn new(layout: Layout, panels: impl Into<Vec<Panel>>, sheet: Sheet, caption: String) -> Self {
        Self { chart: Chart { layout, panels: panels.into() }, sheet, caption }
    }
}

/// A figure, or the note that stands in its place.
pub(crate) type Drawn = Result<Figure, String>;

pub(crate) struct Entry {
    /// Names its files.
    pub(crate) name: &'static str,
    pub(crate) title: &'static str,
    pub(crate) draw: fn(&Subject) -> Drawn,
}

const fn entry(name: &'static str, title: &'static str, draw: fn(&Subject) -> Drawn) -> Entry {
    Entry { name, title, draw }
}

/// The report's sections and their figures.
pub(crate) const SECTIONS: [(&str, &[Entry]); 7] = [
    (
        "Crowd",
        &[
            entry("count-over-time", "People in the area over time", crowd::over_time),
            entry("positions", "Where people walk", crowd::positions),
        ],
    ),
    (
        "Split",
        &[
            entry("split", "People on each path", split::means),
            entry("frames-per-n", "Frames at each crowd size", split::frames),
        ],
    ),
    (
        "Speed",
        &[
            entry("velocity-local", "Local velocity diagrams", speed::local),
            entry("velocity-global", "Global velocity diagrams", speed::global),
            entry("speed-spread", "Spread of speeds", speed::spread),
        ],
    ),
    ("Flow", &[entry("flow", "Flow between its bounds", flow::flow)]),
    ("Perceived length", &[entry("lambda", "The perceived length ratio", lambda::distribution)]),
    (
        "Model",
        &[
            entry("model-means", "The three variants against the data", variants::means),
            entry(
                "model-distributions",
                "The whole distribution of the split",
                variants::distributions,
            ),
        ],
    ),
    (
        "Policies",
        &[
            entry("policy-threshold", "When path B opens under each policy", policies::threshold),
            entry("policy-velocity", "Who takes path B under each policy", policies::velocity),
        ],
    ),
];

/// What every figure is drawn from.
pub(crate) struct Subject<'a> {
    pub(crate) analysis: &'a Analysis,
    /// The crowd sizes that are shown one by one. Empty to choose them from the data.
    pub(crate) at_n: &'a [usize],
}

impl Subject<'_> {
    /// For a legend: `path A`, with the site's own name for it if that differs.
    fn path_label(&self, path: usize) -> String {
        const MAX_CHARACTERS: usize = 20;
        let letter = ["A", "B"][path];
        match self.analysis.site.routes.get(path).map(|route| route.name.as_str()) {
            None => "everyone".to_owned(),
            Some(name) if name == letter => format!("path {letter}"),
            Some(name) if name.chars().count() <= MAX_CHARACTERS => format!("{letter}: {name}"),
            Some(name) => format!("{letter}: {name:.MAX_CHARACTERS$}…"),
        }
    }

    /// The index and the name of each path.
    fn paths(&self) -> impl Iterator<Item = (usize, &str)> {
        self.analysis.summary.paths.iter().map(|path| path.name.as_str()).enumerate()
    }

    fn need_anyone(&self) -> Result<(), String> {
        let is_empty = self.analysis.summary.frames_used == 0;
        if is_empty { Err("The refinement leaves no frame.".to_owned()) } else { Ok(()) }
    }

    fn need_two_paths(&self) -> Result<(), String> {
        let has_both = self.paths().count() == 2;
        if has_both { Ok(()) } else { Err("The site has fewer than two routes.".to_owned()) }
    }

    /// The split at each N that was seen often enough, of which there is at least one.
    fn splits(&self) -> Result<Vec<Split>, String> {
        self.need_two_paths().and(self.need_anyone())?;
        Some(Split::well_seen(&self.analysis.tally.total)).filter(|all| !all.is_empty()).ok_or(format!(
            "Too little data: no crowd size occurs in {MIN_FRAMES_AT_N} frames that are 4 s apart."
        ))
    }

    /// Those of `splits` that were asked for; or else the paper's `usual` sizes if all were seen,
    /// or three spread over the range.
    fn chosen(&self, splits: &[Split], usual: [usize; 3]) -> Vec<Split> {
        let among = |sizes: &[usize]| -> Vec<Split> {
            splits.iter().filter(|split| sizes.contains(&split.n)).cloned().collect()
        };
        if !self.at_n.is_empty() {
            return among(self.at_n);
        }
        let spread = [1, 2, 3].map(|quarter| splits[splits.len() * quarter / 4].n);
        Some(among(&usual)).filter(|found| found.len() == 3).unwrap_or_else(|| among(&spread))
    }

    fn mark_n_star(&self, panel: &mut Panel) {
        if let Some(n_star) = self.analysis.summary.n_star {
            panel.add(Mark::Rule(n_star as f64), GREY, format!("N* = {n_star}"));
        }
    }
}

/// The least and greatest of the values that the parts of the data give at `x`.
fn whisker(x: f64, values: impl Iterator<Item = Option<f64>>) -> Option<[f64; 3]> {
    values.flatten().map(|v| [x, v, v]).reduce(|a, b| [x, a[1].min(b[1]), a[2].max(b[2])])
}
