//! The lines and zones at which a site counts.

use serde::{Deserialize, Serialize};

use super::Area;
use super::validation::{InvalidValue, require, require_within};
use crate::geometry;
use crate::limits::{MAX_COORDINATE_M, MAX_SHAPE_POINTS, MAX_SHAPES};

/// Less of a line than this is a slip of the hand.
const MIN_LENGTH_M: f64 = 0.01;
const MIN_AREA_M2: f64 = 0.01;

/// Someone who waits or shuffles moves their head by up to about this much.
const DEFAULT_SWAY_M: f64 = 0.4;

/// A line whose crossings are counted by direction.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Line {
    /// The label in the outputs.
    pub name: String,
    /// Two or more points, in metres. A crossing from the right to the left, looking from the first
    /// point to the last, is forward.
    pub points: Vec<[f64; 2]>,
    /// Steps to and fro within this distance of the line count as one crossing, or none.
    #[serde(default = "default_sway_m")]
    pub sway_m: f64,
}

/// A part of the floor whose occupancy, density and dwell times are measured.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Zone {
    /// The label in the outputs.
    pub name: String,
    /// The corners in order, in metres.
    pub polygon: Vec<[f64; 2]>,
    /// A visit ends only once someone is this far outside.
    #[serde(default = "default_sway_m")]
    pub sway_m: f64,
    /// A live run raises an alert above this many people per square metre of the zone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_density_per_m2: Option<f64>,
}

fn default_sway_m() -> f64 {
    DEFAULT_SWAY_M
}

impl Line {
    /// A line with the default settings.
    pub fn new(name: impl Into<String>, points: Vec<[f64; 2]>) -> Self {
        Self { name: name.into(), points, sway_m: DEFAULT_SWAY_M }
    }

    /// The length that can be crossed, which is the part inside `area`.
    pub fn length_m(&self, area: &Area) -> f64 {
        geometry::length_inside_m(&self.points, area)
    }

    fn check(&self, area: &Area) -> Result<(), InvalidValue> {
        check_points("points", &self.points)?;
        let segments = geometry::segments(&self.points);
        let length_m: f64 = segments.clone().map(|[from, to]| from.distance(to)).sum();
        require(length_m >= MIN_LENGTH_M, "points", || {
            "make a line of no length; give two or more different [x, y] points".to_owned()
        })?;
        require(self.length_m(area) >= MIN_LENGTH_M, "points", || {
            format!(
                "lie outside the area or on its edge, where nobody can be seen to cross; {}",
                within(area)
            )
        })?;
        check_simple("points", "cross their own line", geometry::self_crossing(segments))?;
        require_within("sway_m", self.sway_m, 0.0..=10.0)
    }
}

impl Zone {
    /// A zone with the default settings, and no alert.
    pub fn new(name: impl Into<String>, polygon: Vec<[f64; 2]>) -> Self {
        Self { name: name.into(), polygon, sway_m: DEFAULT_SWAY_M, max_density_per_m2: None }
    }

    /// The floor on which people can be seen, which is the part inside `area`.
    pub fn area_m2(&self, area: &Area) -> f64 {
        geometry::area_m2(&geometry::clipped_to(&self.polygon, area))
    }

    fn check(&self, area: &Area) -> Result<(), InvalidValue> {
        check_points("polygon", &self.polygon)?;
        let crossing = geometry::self_crossing(geometry::sides(&self.polygon));
        check_simple("polygon", "crosses itself", crossing)?;
        require(geometry::area_m2(&self.polygon) >= MIN_AREA_M2, "polygon", || {
            "encloses nothing; give three or more [x, y] corners in order round it".to_owned()
        })?;
        // A polygon can also cross itself at a corner, and then winds the wrong way round a part.
        check_simple("polygon", "crosses itself", corner_on_another_side(&self.polygon))?;
        require(self.area_m2(area) >= MIN_AREA_M2, "polygon", || {
            format!("lies outside the area, where nobody is seen; {}", within(area))
        })?;
        require_within("sway_m", self.sway_m, 0.0..=10.0)?;
        let limit = self.max_density_per_m2;
        limit.map_or(Ok(()), |limit| require_within("max_density_per_m2", limit, 0.01..=100.0))
    }
}

pub(super) fn check_shapes(
    lines: &[Line],
    zones: &[Zone],
    area: &Area,
) -> Result<(), InvalidValue> {
    check_each("line", lines.iter().map(|line| (&*line.name, || line.check(area))))?;
    check_each("zone", zones.iter().map(|zone| (&*zone.name, || zone.check(area))))
}

fn check_each<'a>(
    array: &'static str,
    shapes: impl ExactSizeIterator<Item = (&'a str, impl FnOnce() -> Result<(), InvalidValue>)>,
) -> Result<(), InvalidValue> {
    let (count, mut names) = (shapes.len(), Vec::new());
    require(count <= MAX_SHAPES, array, || {
        format!("is given {count} times; the limit is {MAX_SHAPES}")
    })?;
    for (index, (name, check)) in shapes.enumerate() {
        let is_text = !name.trim().is_empty() && !name.contains(char::is_control);
        require(is_text, "name", || "is empty or holds a line break; give it a word".to_owned())
            .and(require(!names.contains(&name.trim()), "name", || {
                format!("is used twice; give each {array} its own")
            }))
            .and_then(|()| check())
            .map_err(|invalid| invalid.within(array, index, name))?;
        names.push(name.trim());
    }
    Ok(())
}

fn check_points(key: &'static str, points: &[[f64; 2]]) -> Result<(), InvalidValue> {
    require(points.len() <= MAX_SHAPE_POINTS, key, || {
        format!("has {} points and the limit is {MAX_SHAPE_POINTS}; simplify it", points.len())
    })?;
    require(points.iter().flatten().all(|value| value.abs() <= MAX_COORDINATE_M), key, || {
        "holds a number that is no place on the floor; give metres".to_owned()
    })
}

fn check_simple(
    key: &'static str,
    does: &str,
    crossing: Option<[f64; 2]>,
) -> Result<(), InvalidValue> {
    let [x, y] = crossing.unwrap_or_default();
    require(crossing.is_none(), key, || {
        format!("{does} at [{x:.2}, {y:.2}]; give the points in order along it")
    })
}

fn corner_on_another_side(polygon: &[[f64; 2]]) -> Option<[f64; 2]> {
    let sides = || geometry::sides(polygon).filter(|[from, to]| from != to);
    let touches = |corner, side| geometry::distance_m([side].into_iter(), corner) < 1e-9;
    polygon.iter().copied().find(|&corner| sides().filter(|&it| touches(corner, it)).count() > 2)
}

fn within(area: &Area) -> String {
    format!("draw it within x = {:?} and y = {:?}, in metres", area.x, area.y)
}
