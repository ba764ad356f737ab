//! The result of a fit, and its text.

use std::fmt;

use pedway_core::Site;
use pedway_core::site::ModelSettings;
use serde::Serialize;

use super::choice::StreamFit;
use super::figure::{self, Comparison};
use crate::AnalysisError;

/// A parameter below this is zero, for all that any dataset can tell.
pub(super) const NEGLIGIBLE: f64 = 5e-5;

/// One fitted quantity.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// A key of `[model]`, `n_star` (observed), `n_star_model`, `route_lambda` or `route_kappa`.
    pub name: &'static str,
    /// Which of the fitted streams it is of, from 0.
    pub stream: usize,
    /// The name of the route, if it is of one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub route: Option<String>,
    /// The point estimate, or `None` for an N* that is not reached.
    pub value: Option<f64>,
    /// The 95% bootstrap interval, if the data bound it.
    pub interval: Option<[f64; 2]>,
}

impl Estimate {
    pub(super) fn new(name: &'static str, value: Option<f64>, interval: Option<[f64; 2]>) -> Self {
        Self { name, stream: 0, route: None, value, interval }
    }
}

/// How well the number on path B is predicted, or with more routes the number on each. Lower is
/// better throughout.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Score {
    /// A variant, `constant share`, `beta-binomial`, or `before` for the site's model as it was.
    pub name: &'static str,
    /// Which of the fitted streams it is of, from 0.
    pub stream: usize,
    /// RMS error of the mean at each N, in people, on the data that it was fitted to.
    pub rms_fitted: f64,
    /// The RMS error of the mean at each N, in people, on data that were left out of the fit.
    pub rms_held_out: f64,
    /// The ranked probability score of all of P(N_B | N), in people, on data that were left out of
    /// the fit. A table of means gives none.
    pub rps_held_out: Option<f64>,
    /// Likewise, the RMS error of the chance that the route is empty.
    pub rms_empty_held_out: Option<f64>,
    /// Likewise, the mean total variation between the predicted and the observed distribution.
    pub total_variation_held_out: Option<f64>,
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
    #[serde(skip)]
    comparisons: Vec<Comparison>,
}

impl Fit {
    /// Joins one or more streams, each with its largest crowd and the names of its routes.
    pub(super) fn of_streams(
        site: &Site,
        basis: String,
        streams: Vec<(StreamFit, usize, Vec<String>)>,
    ) -> Result<Self, AnalysisError> {
        let (estimates, scores, warnings, comparisons) = Default::default();
        let mut fit =
            Self { basis, model: site.model.clone(), estimates, scores, warnings, comparisons };
        for (stream, (part, n_max, names)) in streams.into_iter().enumerate() {
            let mut model = part.model;
            let is_plain =
                site.routes.len() <= 2 && model.kappa_scales.is_empty() && model.routes.is_empty();
            model.routes = if is_plain { Vec::new() } else { names };
            (model.fitted_up_to_n, model.other_streams) = (n_max, Vec::new());
            match stream {
                0 => fit.model = model,
                _ => fit.model.other_streams.push(model),
            }
            fit.estimates.extend(part.estimates.into_iter().map(|it| Estimate { stream, ..it }));
            fit.scores.extend(part.scores.into_iter().map(|it| Score { stream, ..it }));
            fit.warnings.extend(part.warnings);
            fit.comparisons.push(part.comparison);
        }
        let mut fitted = site.clone();
        fitted.model = fit.model.clone();
        let refuse = |error| AnalysisError::NoFit(format!("the data do not suit it ({error})"));
        fitted.validate("the best fit").map_err(refuse)?;
        Ok(fit)
    }

    /// An SVG of each route's mean count and its chance of being empty, observed and fitted.
    pub fn figure(&self) -> String {
        figure::svg(&self.comparisons)
    }

    /// The first estimate of this `name`.
    pub fn estimate(&self, name: &str) -> Option<&Estimate> {
        self.estimates.iter().find(|estimate| estimate.name == name)
    }

    /// The text that [`Self::comments`] begin with.
    #[doc(hidden)]
    pub const COMMENTS_START: &str = "# Fitted to";

    /// The basis, the intervals, the scores and the warnings, as TOML comments.
    pub fn comments(&self) -> String {
        let mut lines = Vec::new();
        let streams = std::iter::once(&self.model).chain(&self.model.other_streams);
        for (stream, model) in streams.enumerate() {
            lines.push(String::new());
            if !model.routes.is_empty() {
                lines.extend([format!("Routes {}", model.routes.join(", ")), String::new()]);
            }
            lines.extend(self.estimate_lines(stream));
            lines.push(String::new());
            lines.extend(self.score_lines(stream, model.model_variant().name()));
        }
        lines.extend(
            self.warnings.iter().flat_map(|text| [String::new(), format!("Warning: {text}")]),
        );
        let rest = lines.iter().map(|line| format!("# {line}").trim_end().to_owned() + "\n");
        format!("{} {}.\n", Self::COMMENTS_START, self.basis) + &rest.collect::<String>()
    }

    fn estimate_lines(&self, stream: usize) -> impl Iterator<Item = String> {
        let line = |Estimate { name, route, value, interval, .. }: &Estimate| {
            let name = route.as_ref().map_or(name.to_string(), |route| format!("{name} {route}"));
            let value = value.map_or("none".to_owned(), |value| rounded(value).to_string());
            let interval = interval.map(|ends| ends.map(rounded));
            let interval = interval.map_or("open".to_owned(), |[a, b]| format!("{a} to {b}"));
            format!("{name:<24} {value:>9}   {interval}")
        };
        let estimates = self.estimates.iter().filter(move |it| it.stream == stream);
        std::iter::once(format!("{:<24} {:>9}   95% interval", "", "estimate"))
            .chain(estimates.map(line))
    }

    fn score_lines(&self, stream: usize, chosen: &str) -> impl Iterator<Item = String> {
        let line = move |it: &Score| {
            let cells = [
                Some(it.rms_fitted),
                Some(it.rms_held_out),
                it.rps_held_out,
                it.rms_empty_held_out,
                it.total_variation_held_out,
            ];
            let cells =
                cells.map(|it| it.map_or(format!("{:>10}", "-"), |it| format!("{it:>10.3}")));
            let mark = if it.name == chosen { "  chosen" } else { "" };
            format!("{:<14}{}{mark}", it.name, cells.concat())
        };
        let headings = [
            "                  fitted  ------------- held out ---------------",
            "error           RMS mean  RMS mean       RPS RMS empty variation",
        ];
        let scores = self.scores.iter().filter(move |it| it.stream == stream);
        headings.into_iter().map(String::from).chain(scores.map(line))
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
        write!(f, "{}\n{}", self.comments(), self.model.to_toml().trim_end())
    }
}

/// Rounds to four significant digits, which is more than any dataset fixes.
pub(super) fn rounded(value: f64) -> f64 {
    let value = if value.abs() < NEGLIGIBLE { 0.0 } else { value };
    format!("{value:.3e}").parse().unwrap_or(value)
}
