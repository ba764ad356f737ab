//! Which routes people choose between. At a two-way site each direction has its own.

use super::validation::{InvalidValue, require};
use super::{ModelSettings, Route, Site};
use crate::geometry;

/// The people who choose between one set of routes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stream<'a> {
    /// Two or more indices into the site's routes.
    pub routes: Vec<usize>,
    /// The parameters of their choice.
    pub model: &'a ModelSettings,
}

impl Site {
    /// The streams that `[model]` names. If it names none, routes at opposite ends of the area make
    /// two streams, and any others make one. A route may be in no stream.
    pub fn streams(&self) -> Vec<Stream<'_>> {
        if self.model.routes.is_empty() {
            let along = self.flow.map_or(self.area.size_m(), |flow| flow.direction);
            return self.streams_along(usize::from(along[1].abs() > along[0].abs()));
        }
        let index_of = |name: &String| self.routes.iter().position(|route| route.name == *name);
        let streams = (self.model.tables()).map(|model| Stream {
            routes: model.routes.iter().filter_map(index_of).collect(),
            model,
        });
        streams.filter(|stream| stream.routes.len() >= 2).collect()
    }

    /// The streams that the zones suggest if people walk along `axis`, which is 0 for x and 1 for y.
    #[doc(hidden)]
    pub fn streams_along(&self, axis: usize) -> Vec<Stream<'_>> {
        let all = 0..self.routes.len();
        let ends: Option<Vec<usize>> = self.routes.iter().map(|it| self.end_of(it, axis)).collect();
        let groups = match ends.filter(|ends| ends.len() > 2) {
            Some(ends) => {
                let (first, rest) = all.partition(|&route| ends[route] == ends[0]);
                vec![first, rest]
            }
            None => vec![Vec::from_iter(all)],
        };
        let choices = groups.into_iter().filter(|routes: &Vec<usize>| routes.len() >= 2);
        choices.map(|routes| Stream { routes, model: &self.model }).collect()
    }

    /// The end of the area along `axis` that the route's zone reaches, if it reaches just one.
    fn end_of(&self, route: &Route, axis: usize) -> Option<usize> {
        let corners = geometry::clipped_to(&route.zone, &self.area.grown(Route::REACH_M));
        let reaches =
            |end_m: f64| corners.iter().any(|it| (it[axis] - end_m).abs() <= Route::REACH_M + 1e-9);
        match [self.area.x, self.area.y][axis].map(reaches) {
            [true, false] => Some(0),
            [false, true] => Some(1),
            _ => None,
        }
    }
}

pub(super) fn check_streams(model: &ModelSettings, routes: &[Route]) -> Result<(), InvalidValue> {
    let mut named = Vec::new();
    for (index, table) in model.tables().enumerate() {
        let needs_routes = !model.other_streams.is_empty();
        let checked = table.check().and_then(|()| {
            require(index == 0 || table.other_streams.is_empty(), "model.stream", || {
                "is inside another stream; give each as [[model.stream]]".to_owned()
            })?;
            check_route_list(table, routes, needs_routes, &mut named)
        });
        checked.map_err(|fault| match index.checked_sub(1) {
            None => fault,
            Some(index) => {
                let key = fault.key.trim_start_matches("model.");
                InvalidValue { key, ..fault }.within(
                    "model.stream",
                    index,
                    &table.routes.join(", "),
                )
            }
        })?;
    }
    Ok(())
}

fn check_route_list<'a>(
    table: &'a ModelSettings,
    routes: &[Route],
    is_needed: bool,
    named: &mut Vec<&'a str>,
) -> Result<(), InvalidValue> {
    let count = table.routes.len();
    require(count >= 2 || (count == 0 && !is_needed), "model.routes", || {
        "must name two or more routes; list those that this stream chooses between".to_owned()
    })?;
    for name in &table.routes {
        require(routes.iter().any(|route| route.name == *name), "model.routes", || {
            format!("has {name:?}, which is no [[route]]; correct the name, or remove [model]")
        })?;
        require(!named.contains(&name.as_str()), "model.routes", || {
            format!("repeats {name:?}; name each route once, in one stream")
        })?;
        named.push(name);
    }
    for (key, scales) in
        [("model.lambda_scales", &table.lambda_scales), ("model.kappa_scales", &table.kappa_scales)]
    {
        require(scales.is_empty() || scales.len() == count, key, || {
            format!("has {} values and `routes` has {count} names; give one each", scales.len())
        })?;
        require(scales.iter().all(|scale| (0.01..=100.0).contains(scale)), key, || {
            format!("is {scales:?}; give values from 0.01 to 100")
        })?;
    }
    Ok(())
}
