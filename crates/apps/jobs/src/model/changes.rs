//! The planner's question: what split and flow follow if routes are closed, narrowed or made longer.

use std::ops::RangeInclusive;

use pedway_core::site::Stream;
use pedway_core::{Site, cancel};
use pedway_model::{Forecast, RouteExpectation, StreamModel};

use super::{Cell, Row, row};
use crate::JobError;
use crate::error::{require_in, usage};

/// What must be said with every answer.
pub const CLAIM: &str = "This is the model's claim, and no measurement. Its ranges are those \
    between crowds, and leave out the doubt of the fit itself.";

/// How much a route's width or length may be scaled.
pub const FACTORS: RangeInclusive<f64> = 0.05..=20.0;

/// Changes to routes, which are given by name.
pub struct Changes {
    /// The routes that are closed.
    pub close: Vec<String>,
    /// The share of its width that each route keeps.
    pub narrow: Vec<(String, f64)>,
    /// How many times as long each route becomes.
    pub lengthen: Vec<(String, f64)>,
}

/// One stream, as it is and as it would be.
pub struct Plan<'a> {
    /// The names of its routes.
    pub names: Vec<&'a str>,
    /// The places among `names` of the routes that stay open.
    open: Vec<usize>,
    models: [StreamModel; 2],
}

impl Changes {
    /// Whether nothing is changed.
    pub fn is_empty(&self) -> bool {
        self.routes().next().is_none()
    }

    /// A plan for each stream of `site` that is changed.
    pub fn plans<'a>(&self, site: &'a Site) -> Result<Vec<Plan<'a>>, JobError> {
        for (flag, scaled) in [("--narrow", &self.narrow), ("--lengthen", &self.lengthen)] {
            scaled.iter().try_for_each(|(_, factor)| require_in(flag, *factor, FACTORS))?;
        }
        let mut plans: Vec<_> =
            site.streams().iter().map(|it| self.plan(site, it)).collect::<Result<_, _>>()?;
        let known: Vec<&str> = plans.iter().flat_map(|plan| plan.names.clone()).collect();
        if let Some(route) = self.routes().find(|route| !known.contains(route)) {
            return Err(usage(format!(
                "the model has no route {route:?}; give one of {known:?}, or another --site"
            )));
        }
        plans.retain(|plan| self.routes().any(|route| plan.names.contains(&route)));
        Ok(plans)
    }

    /// A row for each changed stream, each of the crowd `sizes` and each route.
    pub fn rows(&self, site: &Site, sizes: RangeInclusive<usize>) -> Result<Vec<Row>, JobError> {
        let plans = self.plans(site)?;
        tracing::warn!("{CLAIM}");
        Ok(plans.iter().flat_map(|plan| sizes.clone().flat_map(|n| plan.rows(n))).collect())
    }

    fn routes(&self) -> impl Iterator<Item = &str> {
        let scaled = self.narrow.iter().chain(&self.lengthen).map(|(route, _)| route);
        self.close.iter().chain(scaled).map(String::as_str)
    }

    fn plan<'a>(&self, site: &'a Site, stream: &Stream) -> Result<Plan<'a>, JobError> {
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
            return Err(usage(format!("all of {names:?} are closed; leave one open")));
        }
        Ok(Plan { models: [before, after.with_only(&open)], names, open })
    }
}

impl Plan<'_> {
    /// What is expected of `n` people before the changes, and after.
    pub fn forecasts(&self, n: usize) -> [Forecast; 2] {
        cancel::checkpoint();
        self.models.each_ref().map(|model| model.forecast(n))
    }

    /// What is expected of `route` after the changes, unless it is closed.
    pub fn after(&self, after: &Forecast, route: usize) -> Option<RouteExpectation> {
        Some(after.routes[self.open.iter().position(|&it| it == route)?])
    }

    fn rows(&self, n: usize) -> Vec<Row> {
        let [before, after] = self.forecasts(n);
        let of_route = |(route, name): (usize, &&str)| {
            let (was, then) = (before.routes[route], self.after(&after, route));
            row([
                ("n", Cell::Count(n)),
                ("route", Cell::Text(name.to_string())),
                ("n_before", Cell::Decimal(was.mean)),
                ("n_expected", Cell::Decimal(then.map_or(0.0, |it| it.mean))),
                ("n_low", Cell::Count(then.map_or(0, |it| it.low))),
                ("n_high", Cell::Count(then.map_or(0, |it| it.high))),
                ("flow_before", Cell::Decimal(before.flow.mean)),
                ("flow_expected", Cell::Decimal(after.flow.mean)),
                ("flow_low", Cell::Decimal(after.flow.low)),
                ("flow_high", Cell::Decimal(after.flow.high)),
                ("extrapolated", Cell::Flag(was.is_extrapolated)),
                ("approximate", Cell::Flag(was.is_approximate)),
                ("source", Cell::Text("model".to_owned())),
            ])
        };
        self.names.iter().enumerate().map(of_route).collect()
    }
}
