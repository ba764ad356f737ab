//! The expected split at each crowd size.

use anyhow::Result;
use pedway_core::Site;
use pedway_core::site::{ModelSettings, Stream};
use pedway_jobs::model::{Cell, row, splits};
use pedway_model::{Model, RouteExpectation, StreamModel, closed_form_n_star};

use super::rows::{Format, print_rows};
use crate::output::print;

pub(super) const MARKS_NOTE: &str = "Each cell is a mean, with the range that holds 90% of crowds. \
    * marks a crowd larger than any that was fitted, and ~ a split that is nearly the best, not exactly.";

pub(super) fn print_splits(site: &Site, n_max: usize, format: Format) -> Result<()> {
    if format == Format::Table && site.routes.len() > 2 {
        site.streams().iter().try_for_each(|stream| print_stream(site, stream, n_max))?;
        return print(MARKS_NOTE);
    }
    print_rows(&splits(site, 1..=n_max), format)?;
    if format == Format::Table { print(footnote(&site.model, n_max)) } else { Ok(()) }
}

fn print_stream(site: &Site, stream: &Stream, n_max: usize) -> Result<()> {
    let model = StreamModel::new(stream);
    let of_size = |n| {
        let routes = model.forecast(n).routes;
        let cells = stream
            .routes
            .iter()
            .zip(&routes)
            .map(|(&route, it)| (site.routes[route].name.clone(), Cell::Text(with_band(it))));
        row([("n", marked(n, &routes[0]))]).into_iter().chain(cells).collect()
    };
    print_rows(&Vec::from_iter((1..=n_max).map(of_size)), Format::Table)?;
    print("")
}

pub(super) fn with_band(route: &RouteExpectation) -> String {
    format!("{:.1} ({}-{})", route.mean, route.low, route.high)
}

/// A crowd's size, with the marks that [`MARKS_NOTE`] explains.
pub(super) fn marked(n: usize, route: &RouteExpectation) -> Cell {
    let mark = |holds, mark| if holds { mark } else { "" };
    Cell::Text(format!(
        "{}{}{n}",
        mark(route.is_approximate, "~"),
        mark(route.is_extrapolated, "*")
    ))
}

fn footnote(settings: &ModelSettings, n_max: usize) -> String {
    let [solved, closed] =
        [Model::new(settings).n_star(n_max), closed_form_n_star(settings, n_max)]
            .map(|n_star| n_star.map_or(format!("above {n_max}"), |n| n.to_string()));
    let (variant, policy) = (settings.model_variant().name(), settings.policy.name());
    let mut text = format!(
        "\nN*, the least n with one person on path B on average: {solved} ({variant} variant, \
         {policy} policy); {closed} by the closed form at λ = {}.",
        settings.lambda
    );
    if settings.is_published() {
        text = format!("{text}\n{}", ModelSettings::PUBLISHED_NOTE);
    }
    text
}
