//! The planner's question: what split and flow follow if routes are closed, narrowed or made longer.

use anyhow::Result;
use pedway_core::Site;
use pedway_core::site::Stream;
use pedway_model::{Flow, Forecast, RouteExpectation, StreamModel};

use super::rows::{Cell, Format, Row, print_rows, row};
use super::splits::{MARKS_NOTE, marked, with_band};
use crate::flags::number_in;
use crate::output::{print, usage_error};

const CLAIM: &str = "This is the model's claim, and no measurement. Its ranges are those between \
    crowds, and leave out the doubt of the fit itself.";

#[derive(clap::Args)]
#[command(next_help_heading = "What if (each may be repeated)")]
pub(super) struct Changes {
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
    Ok((route.trim().to_owned(), number_in(0.05..=20.0)(factor.trim())?))
}

/// One stream, as it is and as it would be.
struct Plan<'a> {
    names: Vec<&'a str>,
    /// The places among `names` of the routes that stay open.
    open: Vec<usize>,
    models: [StreamModel; 2],
}

impl Changes {
    pub(super) fn is_empty(&self) -> bool {
        self.routes().next().is_none()
    }

    fn routes(&self) -> impl Iterator<Item = &str> {
        let scaled = self.narrow.iter().chain(&self.lengthen).map(|(route, _)| route);
        self.close.iter().chain(scaled).map(String::as_str)
    }

    pub(super) fn print(&self, site: &Site, n_max: usize, format: Format) -> Result<()> {
        let plans =
            site.streams().iter().map(|it| self.plan(site, it)).collect::<Result<Vec<_>>>()?;
        let known: Vec<&str> = plans.iter().flat_map(|plan| plan.names.clone()).collect();
        if let Some(route) = self.routes().find(|route| !known.contains(route)) {
            return Err(usage_error(format!(
                "the model has no route {route:?}; give one of {known:?}, or another --site"
            )));
        }
        let changed = plans.iter().filter(|plan| self.routes().any(|it| plan.names.contains(&it)));
        if format != Format::Table {
            tracing::warn!("{CLAIM}");
            let rows = changed.flat_map(|plan| (1..=n_max).flat_map(|n| plan.rows(n)));
            return print_rows(&Vec::from_iter(rows), format);
        }
        for plan in changed {
            print_rows(&Vec::from_iter((1..=n_max).map(|n| plan.line(n))), format)?;
            print("")?;
        }
        print(format!(
            "Before → after. Flow is the sum of everyone's speed, in people × m/s. {MARKS_NOTE}\n{CLAIM}"
        ))
    }

    fn plan<'a>(&self, site: &'a Site, stream: &Stream) -> Result<Plan<'a>> {
        let names: Vec<&str> = stream.routes.iter().map(|&it| &*site.routes[it].name).collect();
        let place = |(name, factor): &(String, f64)| {
            Some((names.iter().position(|it| it == name)?, *factor))
        };
        let before = StreamModel::new(stream);
        let after = (self.narrow.iter().filter_map(place))
            .fold(before.clone(), |model, (route, share)| model.narrowed(route, share));
        let after = (self.lengthen.iter().filter_map(place))
            .fold(after, |model, (route, factor)| model.lengthened(route, factor));
        let is_open = |&route: &usize| self.close.iter().all(|name| name != names[route]);
        let open: Vec<usize> = (0..names.len()).filter(is_open).collect();
        if open.is_empty() {
            return Err(usage_error(format!("all of {names:?} are closed; leave one open")));
        }
        Ok(Plan { models: [before, after.with_only(&open)], names, open })
    }
}

impl Plan<'_> {
    fn forecasts(&self, n: usize) -> [Forecast; 2] {
        self.models.each_ref().map(|model| model.forecast(n))
    }

    /// What is expected of `route` after the changes, unless it is closed.
    fn after(&self, after: &Forecast, route: usize) -> Option<RouteExpectation> {
        Some(after.routes[self.open.iter().position(|&it| it == route)?])
    }

    /// One line for a reader.
    fn line(&self, n: usize) -> Row {
        let [before, after] = self.forecasts(n);
        let mut cells = row([("n", marked(n, &before.routes[0]))]);
        for (route, &name) in self.names.iter().enumerate() {
            let then = self.after(&after, route).map_or("closed".to_owned(), |it| with_band(&it));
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

    /// A row for each route, for a program.
    fn rows(&self, n: usize) -> Vec<Row> {
        let [before, after] = self.forecasts(n);
        let of_route = |(route, name): (usize, &&str)| {
            let (was, then) = (before.routes[route], self.after(&after, route));
            row([
                ("n", Cell::plain(n)),
                ("route", Cell::Text(name.to_string())),
                ("n_before", Cell::decimal(was.mean)),
                ("n_expected", Cell::decimal(then.map_or(0.0, |it| it.mean))),
                ("n_low", Cell::plain(then.map_or(0, |it| it.low))),
                ("n_high", Cell::plain(then.map_or(0, |it| it.high))),
                ("flow_before", Cell::decimal(before.flow.mean)),
                ("flow_expected", Cell::decimal(after.flow.mean)),
                ("flow_low", Cell::decimal(after.flow.low)),
                ("flow_high", Cell::decimal(after.flow.high)),
                ("extrapolated", Cell::plain(was.is_extrapolated)),
                ("approximate", Cell::plain(was.is_approximate)),
                ("source", Cell::Text("model".to_owned())),
            ])
        };
        self.names.iter().enumerate().map(of_route).collect()
    }
}
