//! What follows if routes are closed, narrowed or made longer.

use anyhow::Result;
use pedway_core::Site;
use pedway_jobs::model::{CLAIM, Cell, Changes, FACTORS, Plan, Row, row};
use pedway_model::Flow;

use super::rows::{Format, print_rows};
use super::splits::{MARKS_NOTE, marked, with_band};
use crate::flags::number_in;
use crate::output::print;

#[derive(clap::Args)]
#[command(next_help_heading = "What if (each may be repeated)")]
pub(super) struct ChangeFlags {
    /// Close this route
    #[arg(long, value_name = "ROUTE")]
    close: Vec<String>,
    /// Leave a route this share of its width, as in B=0.5. Above 1 widens it
    #[arg(long, value_name = "ROUTE=SHARE", value_parser = route_and_factor)]
    narrow: Vec<(String, f64)>,
    /// Make a route this many times as long, as in A=1.2. Below 1 shortens it
    #[arg(long, value_name = "ROUTE=FACTOR", value_parser = route_and_factor)]
    lengthen: Vec<(String, f64)>,
}

fn route_and_factor(text: &str) -> Result<(String, f64), String> {
    let (route, factor) = text.rsplit_once('=').ok_or("give a route and a number, as in B=0.5")?;
    Ok((route.trim().to_owned(), number_in(FACTORS)(factor.trim())?))
}

impl From<ChangeFlags> for Changes {
    fn from(ChangeFlags { close, narrow, lengthen }: ChangeFlags) -> Self {
        Self { close, narrow, lengthen }
    }
}

pub(super) fn print_changes(
    changes: &Changes,
    site: &Site,
    n_max: usize,
    format: Format,
) -> Result<()> {
    if format != Format::Table {
        return print_rows(&changes.rows(site, 1..=n_max)?, format);
    }
    for plan in changes.plans(site)? {
        print_rows(&Vec::from_iter((1..=n_max).map(|n| line(&plan, n))), format)?;
        print("")?;
    }
    print(format!(
        "Before → after. Flow is the sum of everyone's speed, in people × m/s. {MARKS_NOTE}\n{CLAIM}"
    ))
}

/// One line for a reader.
fn line(plan: &Plan, n: usize) -> Row {
    let [before, after] = plan.forecasts(n);
    let mut cells = row([("n", marked(n, &before.routes[0]))]);
    for (route, &name) in plan.names.iter().enumerate() {
        let then = plan.after(&after, route).map_or("closed".to_owned(), |it| with_band(&it));
        let text = format!("{:.1} → {then:<12}", before.routes[route].mean);
        cells.extend(row([(name, Cell::Text(text))]));
    }
    let (Flow { mean, low, high, .. }, was) = (after.flow, before.flow.mean);
    cells.extend(row([
        ("flow", Cell::Text(format!("{was:.1} → {mean:.1} ({low:.1}-{high:.1})"))),
        ("change", Cell::Text(format!("{:+.0}%", 100.0 * (mean / was - 1.0)))),
    ]));
    cells
}
