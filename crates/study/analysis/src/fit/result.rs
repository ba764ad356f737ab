//! The result of a fit, and its text.

use std::fmt;

use pedway_core::site::ModelSettings;
use serde::Serialize;

/// A parameter below this is zero, for all that any dataset can tell.
pub(super) const NEGLIGIBLE: f64 = 5e-5;

/// One fitted quantity.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// A key of `[model]`, `n_star` (observed) or `n_star_model`.
    pub name: &'static str,
    /// The point estimate, or `None` for an N* that is not reached.
    pub value: Option<f64>,
    /// The 95% bootstrap interval, if the data bound it.
    pub interval: Option<[f64; 2]>,
}

/// How well one variant predicts the number on path B. Lower is better throughout.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Score {
    /// A variant, or `before` for the site's parameters as they were.
    pub name: &'static str,
    /// RMS error of the mean at each N, in people, on the data that it was fitted to.
    pub rms_fitted: f64,
    /// The RMS error of the mean at each N, in people, on data that were left out of the fit.
    pub rms_held_out: f64,
    /// The ranked probability score of all of P(N_B | N), in people, on data that were left out of
    /// the fit. A table of means gives none.
    pub rps_held_out: Option<f64>,
}

/// A model fitted to a site. It prints as a `[model]` table, with all else in comments.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// What was fitted, in words.
    pub basis: String,
    /// The fitted `[model]` table, for the site file.
    pub model: ModelSettings,
    /// The estimate of each parameter that was free, and of N*.
    pub estimates: Vec<Estimate>,
    /// The score of each variant, and of the parameters as they were.
    pub scores: Vec<Score>,
    /// Reasons not to trust the fit.
    pub warnings: Vec<String>,
}

impl Fit {
    /// The estimate of this `name`.
    pub fn estimate(&self, name: &str) -> Option<&Estimate> {
        self.estimates.iter().find(|estimate| estimate.name == name)
    }

    /// The text that [`Self::comments`] begin with.
    #[doc(hidden)]
    pub const COMMENTS_START: &str = "# Fitted to";

    /// The basis, the intervals, the scores and the warnings, as TOML comments.
    pub fn comments(&self) -> String {
        let mut lines = vec![String::new()];
        lines.push(format!("{:<14} {:>9}   95% interval", "", "estimate"));
        for Estimate { name, value, interval } in &self.estimates {
            let value = value.map_or("none".to_owned(), |value| rounded(value).to_string());
            let interval = interval.map(|ends| ends.map(rounded));
            let interval = interval.map_or("open".to_owned(), |[a, b]| format!("{a} to {b}"));
            lines.push(format!("{name:<14} {value:>9}   {interval}"));
        }
        lines.push(String::new());
        lines.push("error, people  RMS fitted  RMS held out  RPS held out".to_owned());
        for Score { name, rms_fitted, rms_held_out, rps_held_out } in &self.scores {
            let rps = rps_held_out.map_or("-".to_owned(), |score| format!("{score:.3}"));
            lines.push(format!("{name:<14} {rms_fitted:>10.3} {rms_held_out:>13.3} {rps:>13}"));
        }
        lines.extend(
            self.warnings.iter().flat_map(|text| [String::new(), format!("Warning: {text}")]),
        );
        let rest = lines.iter().map(|line| format!("# {line}").trim_end().to_owned() + "\n");
        format!("{} {}.\n", Self::COMMENTS_START, self.basis) + &rest.collect::<String>()
    }

    /// Puts [`Self::comments`] and a blank line at the top of the text of a site file, in place of
    /// the comments of an earlier fit. No setting is changed, not even in `[model]`.
    pub fn annotate_site(&self, site_text: &str) -> String {
        let mut lines = site_text.split_inclusive('\n').peekable();
        if site_text.starts_with(Self::COMMENTS_START) {
            while lines.next_if(|line| line.starts_with('#')).is_some() {}
            lines.next_if(|line| line.trim().is_empty());
        }
        format!("{}\n{}", self.comments(), lines.collect::<String>())
    }
}

impl fmt::Display for Fit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model = &self.model;
        writeln!(f, "{}\n[model]", self.comments())?;
        writeln!(f, "variant = {:?}\npolicy = {:?}", model.variant.name(), model.policy.name())?;
        for (key, value) in model.parameters() {
            writeln!(f, "{key} = {value:?}")?;
        }
        write!(f, "fitted_up_to_n = {}\nseed = {}", model.fitted_up_to_n, model.seed)
    }
}

/// Rounds to four significant digits, which is more than any dataset fixes.
pub(super) fn rounded(value: f64) -> f64 {
    let value = if value.abs() < NEGLIGIBLE { 0.0 } else { value };
    format!("{value:.3e}").parse().unwrap_or(value)
}
