//! The expected split at each crowd size.

use anyhow::Result;
use pedway_core::Site;
use pedway_core::site::{ModelSettings, Stream};
use pedway_model::{
    Expectations, Model, RouteExpectation, StreamModel, closed_form_n_a, closed_form_n_star,
};
use pedway_pipeline::downstream::expectation_columns;

use super::rows::{Cell, Format, Row, print_rows, row};
use crate::output::print;

pub(super) const MARKS_NOTE: &str = "Each cell is a mean, with the range that holds 90% of crowds. \
    * marks a crowd larger than any that was fitted, and ~ a split that is nearly the best, not exactly.";

pub(super) fn print_splits(site: &Site, n_max: usize, format: Format) -> Result<()> {
    if format == Format::Table && site.routes.len() > 2 {
        site.streams().iter().try_for_each(|stream| print_stream(site, stream, n_max))?;
        return print(MARKS_NOTE);
    }
    let mut fork = Expectations::new(&site.model);
    let rows = (1..=n_max).map(|n| {
        let expected = fork.at(n);
        let mut cells = row([
            ("n", Cell::plain(n)),
            ("n_a_expected", Cell::decimal(expected.n_a_expected)),
            ("n_a_low", Cell::plain(expected.n_a_low)),
            ("n_a_high", Cell::plain(expected.n_a_high)),
            ("p_b_empty", Cell::decimal(expected.p_b_empty)),
            ("n_a_closed_form", Cell::decimal(closed_form_n_a(&site.model, n))),
            ("extrapolated", Cell::plain(expected.is_extrapolated)),
        ]);
        cells.extend((site.routes.len() > 2).then(|| route_cells(site, n)).into_iter().flatten());
        cells
    });
    print_rows(&Vec::from_iter(rows), format)?;
    if format == Format::Table { print(footnote(&site.model, n_max)) } else { Ok(()) }
}

/// Each route's cells when its stream holds `n`.
fn route_cells(site: &Site, n: usize) -> Row {
    let mut expected = vec![None; site.routes.len()];
    for stream in site.streams() {
        let forecast = StreamModel::new(&stream).forecast(n);
        stream
            .routes
            .iter()
            .zip(forecast.routes)
            .for_each(|(&route, it)| expected[route] = Some(it));
    }
    let cells = expected.iter().flat_map(|expected| match expected {
        Some(it) => [Cell::decimal(it.mean), Cell::plain(it.low), Cell::plain(it.high)],
        None => [Cell::Empty, Cell::Empty, Cell::Empty],
    });
    let is_approximate = expected.iter().flatten().any(|it| it.is_approximate);
    let cells = expectation_columns(site).into_iter().flatten().zip(cells);
    cells.chain(row([("approximate", Cell::plain(is_approximate))])).collect()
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
