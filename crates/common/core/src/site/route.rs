use serde::{Deserialize, Serialize};

use super::Area;
use super::validation::{InvalidValue, require};
use crate::geometry;
use crate::limits::{MAX_COORDINATE_M, MAX_SHAPE_POINTS};

/// This is more routes than any junction has, and few enough to number in a byte.
const MAX_ROUTES: usize = 32;

/// The way that people are meant to walk.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Flow {
    /// A vector `[x, y]` along the flow, of any length.
    pub direction: [f64; 2],
}

/// One way out of the area.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Route {
    /// The label in the outputs.
    pub name: String,
    /// A polygon, in metres. A trajectory whose downstream end lies in it took this route.
    pub zone: Vec<[f64; 2]>,
}

pub(super) fn check_routes(flow: Option<&Flow>, routes: &[Route]) -> Result<(), InvalidValue> {
    if let Some(Flow { direction: [x, y] }) = flow {
        require(x.hypot(*y).is_normal(), "flow.direction", || {
            format!("is [{x}, {y}]; give the way that people walk, such as [-1, 0]")
        })?;
    }
    require(routes.len() <= MAX_ROUTES, "route", || {
        format!("is given {} times; the limit is {MAX_ROUTES}", routes.len())
    })?;
    for (index, route) in routes.iter().enumerate() {
        route.check(&routes[..index]).map_err(|fault| fault.within("route", index, &route.name))?;
    }
    Ok(())
}

impl Route {
    /// An end this near a zone, and in none, belongs to it: zones are often drawn just past the edge.
    #[doc(hidden)]
    pub const REACH_M: f64 = 0.5;

    /// Stored sites may hold such zones and must keep opening, so these are not refusals.
    pub(super) fn doubt(&self, area: &Area) -> Option<String> {
        let name = &self.name;
        let is_small = self.zone.len() <= MAX_SHAPE_POINTS;
        if is_small && let Some([x, y]) = geometry::self_crossing(geometry::sides(&self.zone)) {
            return Some(format!(
                "the zone of route {name:?} crosses itself at [{x:.2}, {y:.2}]; give its corners in \
                 order round it"
            ));
        }
        let near = geometry::clipped_to(&self.zone, &area.grown(Self::REACH_M));
        (geometry::area_m2(&near) < 1e-9).then(|| {
            format!(
                "the zone of route {name:?} lies outside the area, so nobody will take it; draw it \
                 over the edge by which people leave"
            )
        })
    }

    fn check(&self, earlier: &[Self]) -> Result<(), InvalidValue> {
        let is_new = earlier.iter().all(|other| other.name != self.name);
        let is_one_line = !self.name.contains(char::is_control);
        require(is_new && is_one_line && !self.name.trim().is_empty(), "name", || {
            "is empty, used twice or holds a line break; give each route its own".to_owned()
        })?;
        let next_corners = self.zone.iter().cycle().skip(1);
        let twice_area: f64 =
            self.zone.iter().zip(next_corners).map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum();
        let is_near = self.zone.iter().flatten().all(|value| value.abs() <= MAX_COORDINATE_M);
        require(is_near && twice_area.abs() > 1e-9, "zone", || {
            "encloses nothing; give three or more [x, y] corners in order round it".to_owned()
        })
    }
}
