//! The scores, and their table. A share is `None` where there is nothing to take it of.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

/// How well a result agrees with truth. A row is one person in one frame.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Scores {
    /// The match radius.
    pub radius_m: f64,
    /// How far inside the area people had to be to count; `None` if no area was known.
    pub edge_m: Option<f64>,
    /// Frames scored.
    pub frames: u64,
    /// Found rows that were not scored, because their frame has no truth.
    pub unlabelled_rows: u64,
    /// True rows scored.
    pub truth_rows: u64,
    /// Found rows scored.
    pub found_rows: u64,
    /// True rows with no match.
    pub misses: u64,
    /// Found rows with no match.
    pub false_positives: u64,
    /// Share of found rows that match.
    pub precision: Option<f64>,
    /// Share of true rows that match.
    pub recall: Option<f64>,
    /// Mean distance on the floor between matches.
    pub position_error_m: Option<f64>,
    /// The identity scores, if both sides have ids.
    #[serde(flatten)]
    pub identity: Option<IdentityScores>,
    /// The route scores, if both sides have routes.
    pub routes: Option<RouteScores>,
    /// The errors of the live count. They need true routes, a site with two or more, and the live
    /// counts.
    pub live_n_b: Option<LiveScores>,
    /// The scores for each `kind` that the truth names.
    pub kinds: BTreeMap<String, KindScores>,
}

/// How well people keep their ids.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct IdentityScores {
    /// Multiple object tracking accuracy: one minus misses, false positives and switches per true
    /// row.
    pub mota: Option<f64>,
    /// The identity F1 score: the share of rows that agree when each person is given one track for
    /// good.
    pub idf1: Option<f64>,
    /// Times that someone was matched with another track than last time.
    pub id_switches: u64,
}

/// How many people got their true route. Someone with no track counts as wrong.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RouteScores {
    /// The number of people who are in neither the first frame nor the last.
    pub whole_walks: u64,
    /// The share of `whole_walks` that got their true route.
    pub accuracy: Option<f64>,
    /// The number of people, including those whose walk the recording cuts.
    pub all_walks: u64,
    /// The share of `all_walks` that got their true route.
    pub accuracy_of_all: Option<f64>,
}

/// Mean absolute errors of the number of people bound for the second route.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LiveScores {
    /// The mean number of true people in the area.
    pub mean_n: f64,
    /// The error of the column `n_b_live`.
    pub error_people: f64,
    /// The error of a baseline, which counts the found people who are in that route's zone at the
    /// time.
    pub by_position_error_people: f64,
}

/// How one kind of person fared.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct KindScores {
    /// True rows scored.
    pub truth_rows: u64,
    /// Share of them that match.
    pub recall: Option<f64>,
    /// Mean distance on the floor between matches.
    pub position_error_m: Option<f64>,
}

impl fmt::Display for Scores {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} frames; match radius {} m; ", self.frames, self.radius_m)?;
        match self.edge_m {
            Some(edge_m) => writeln!(f, "people count from {edge_m} m inside the area")?,
            None => writeln!(f, "no area, so everyone counts")?,
        }
        for (name, value, unit) in self.lines() {
            write!(f, "\n{name:<17}{value:>8}  {unit}")?;
        }
        let width = self.kinds.keys().map(|kind| kind.chars().count()).fold(15, usize::max);
        if !self.kinds.is_empty() {
            write!(f, "\n\n{:<width$}  {:>8}  {:>8}  error (m)", "kind", "rows", "recall")?;
        }
        for (kind, KindScores { truth_rows, recall, position_error_m }) in &self.kinds {
            let (recall, error_m) = (formatted(*recall), formatted(*position_error_m));
            write!(f, "\n{kind:<width$}  {truth_rows:>8}  {recall:>8}  {error_m:>9}")?;
        }
        Ok(())
    }
}

impl Scores {
    /// The name, value and unit of each line of the table.
    fn lines(&self) -> Vec<(&'static str, String, String)> {
        let found = format!("of {} found rows; {} false", self.found_rows, self.false_positives);
        let truth = format!("of {} true rows; {} missed", self.truth_rows, self.misses);
        let mut lines = vec![
            ("precision", formatted(self.precision), found),
            ("recall", formatted(self.recall), truth),
            ("position error", formatted(self.position_error_m), "m, mean over matches".into()),
        ];
        if let Some(IdentityScores { mota, idf1, id_switches }) = self.identity {
            lines.extend([
                ("MOTA", formatted(mota), "1 - (missed + false + switches) / true rows".into()),
                ("IDF1", formatted(idf1), "of rows, with one track per person".into()),
                ("id switches", id_switches.to_string(), "in all".into()),
            ]);
        }
        if let Some(routes) = self.routes {
            let all = format!("of {}, with those that the recording cuts", routes.all_walks);
            lines.extend([
                (
                    "route accuracy",
                    formatted(routes.accuracy),
                    format!("of {} whole walks", routes.whole_walks),
                ),
                ("  of all walks", formatted(routes.accuracy_of_all), all),
            ]);
        }
        if let Some(live) = self.live_n_b {
            let unit = format!("people, mean absolute, at a mean N of {:.1}", live.mean_n);
            let baseline = "people, if labelled by where they are".into();
            lines.extend([
                ("live N_B error", formatted(Some(live.error_people)), unit),
                ("  by position", formatted(Some(live.by_position_error_people)), baseline),
            ]);
        }
        lines
    }
}

/// Divides `sum` by `count`, or gives `None` if `count` is 0.
pub(crate) fn ratio(sum: f64, count: u64) -> Option<f64> {
    (count > 0).then(|| sum / count as f64)
}

fn formatted(value: Option<f64>) -> String {
    value.map_or_else(|| "-".to_owned(), |value| format!("{value:.4}"))
}
