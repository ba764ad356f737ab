//! What figures are drawn from, and whether it is enough for them.

use pedway_chart::{GREY, Mark, Panel};
use pedway_model::Diagram;

use crate::Analysis;
use crate::estimate::{MIN_FRAMES_AT_N, MIN_TRAJECTORIES, Split};
use crate::summary::OPPOSED_NOTE;

/// What every figure is drawn from.
pub(crate) struct FigureData<'a> {
    pub(crate) analysis: &'a Analysis,
    /// The crowd sizes that are shown one by one. Empty to choose them from the data.
    pub(crate) at_n: &'a [usize],
}

impl FigureData<'_> {
    /// The diagram that was fitted to the data.
    pub(super) fn diagram(&self) -> Result<Diagram, String> {
        let summary = &self.analysis.summary;
        summary.v0.zip(summary.kappa).map(|(v0, kappa)| Diagram { v0, kappa }).ok_or(format!(
            "Too little data: a fit of speed needs {MIN_TRAJECTORIES} walkers and three crowd sizes."
        ))
    }

    /// The label of a path in a legend: `path A`, with the site's own name for it if that differs.
    pub(super) fn path_label(&self, path: usize) -> String {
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
    pub(super) fn paths(&self) -> impl Iterator<Item = (usize, &str)> {
        self.analysis.summary.paths.iter().map(|path| path.name.as_str()).enumerate()
    }

    pub(super) fn need_anyone(&self) -> Result<(), String> {
        let is_empty = self.analysis.summary.frames_used == 0;
        if is_empty { Err("The refinement leaves no frame.".to_owned()) } else { Ok(()) }
    }

    pub(super) fn need_anyone_on_a_path(&self) -> Result<(), String> {
        self.need_anyone()?;
        let is_empty = self.analysis.summary.n_max == 0;
        if is_empty { Err("Nobody takes path A or B.".to_owned()) } else { Ok(()) }
    }

    /// For a figure that takes A and B to be two ways to one place.
    pub(super) fn need_a_choice(&self) -> Result<(), String> {
        self.need_two_paths()?;
        if self.analysis.summary.paths_are_opposed { Err(OPPOSED_NOTE.to_owned()) } else { Ok(()) }
    }

    /// The label of an axis of N, which leaves out those on neither path.
    pub(super) fn n_label(&self) -> &'static str {
        match (self.analysis.summary.trajectories_on_no_path, self.paths().count()) {
            (0, _) => "N (people in the area)",
            (_, 1) => "N (people on path A)",
            _ => "N (people on paths A and B)",
        }
    }

    /// How far apart decorrelated frames are, as in `4 s apart`.
    pub(super) fn apart(&self) -> String {
        format!("{} s apart", self.analysis.summary.refine_limits.decorrelation_secs)
    }

    pub(super) fn need_two_paths(&self) -> Result<(), String> {
        let has_both = self.paths().count() == 2;
        if has_both { Ok(()) } else { Err("The site has fewer than two routes.".to_owned()) }
    }

    /// The split at each N that was seen often enough, of which there is at least one.
    pub(super) fn splits(&self) -> Result<Vec<Split>, String> {
        self.need_two_paths().and(self.need_anyone_on_a_path())?;
        Some(Split::with_enough_frames(&self.analysis.tally.total))
            .filter(|all| !all.is_empty())
            .ok_or(format!(
                "Too little data: no crowd size occurs in {MIN_FRAMES_AT_N} frames that are {}.",
                self.apart()
            ))
    }

    /// Those of `splits` that were asked for; or else the paper's `usual` sizes if all were seen,
    /// or three spread over the range.
    pub(super) fn chosen(&self, splits: &[Split], usual: [usize; 3]) -> Vec<Split> {
        let among = |sizes: &[usize]| -> Vec<Split> {
            splits.iter().filter(|split| sizes.contains(&split.n)).cloned().collect()
        };
        if !self.at_n.is_empty() {
            return among(self.at_n);
        }
        let spread = [1, 2, 3].map(|quarter| splits[splits.len() * quarter / 4].n);
        Some(among(&usual)).filter(|found| found.len() == 3).unwrap_or_else(|| among(&spread))
    }

    pub(super) fn mark_n_star(&self, panel: &mut Panel) {
        if let Some(n_star) = self.analysis.summary.n_star {
            panel.add(Mark::VerticalLine(n_star as f64), GREY, format!("N* = {n_star}"));
        }
    }
}
