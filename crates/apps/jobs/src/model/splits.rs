//! The expected split at each crowd size.

use std::ops::RangeInclusive;

use pedway_core::{Site, cancel};
use pedway_model::{Expectations, StreamModel, closed_form_n_a};
use pedway_pipeline::downstream::expectation_columns;

use super::{Cell, Row, row};

/// A row for each of the crowd `sizes`.
pub fn splits(site: &Site, sizes: RangeInclusive<usize>) -> Vec<Row> {
    let mut fork = Expectations::new(&site.model);
    let of_size = |n| {
        cancel::checkpoint();
        let expected = fork.at(n);
        let mut cells = row([
            ("n", Cell::Count(n)),
            ("n_a_expected", Cell::Decimal(expected.n_a_expected)),
            ("n_a_low", Cell::Count(expected.n_a_low)),
            ("n_a_high", Cell::Count(expected.n_a_high)),
            ("p_b_empty", Cell::Decimal(expected.p_b_empty)),
            ("n_a_closed_form", Cell::Decimal(closed_form_n_a(&site.model, n))),
            ("extrapolated", Cell::Flag(expected.is_extrapolated)),
        ]);
        cells.extend((site.routes.len() > 2).then(|| route_cells(site, n)).into_iter().flatten());
        cells
    };
    sizes.map(of_size).collect()
}

/// Each route's cells when its stream holds `n`.
fn route_cells(site: &Site, n: usize) -> Row {
    let mut expected = vec![None; site.routes.len()];
    for stream in site.streams() {
        let forecast = StreamModel::new(&stream).forecast(n);
        for (&route, it) in stream.routes.iter().zip(forecast.routes) {
            expected[route] = Some(it);
        }
    }
    let cells = expected.iter().flat_map(|expected| match expected {
        Some(it) => [Cell::Decimal(it.mean), Cell::Count(it.low), Cell::Count(it.high)],
        None => [Cell::Empty, Cell::Empty, Cell::Empty],
    });
    let is_approximate = expected.iter().flatten().any(|it| it.is_approximate);
    let cells = expectation_columns(site).into_iter().flatten().zip(cells);
    cells.chain(row([("approximate", Cell::Flag(is_approximate))])).collect()
}
