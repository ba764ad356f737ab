//! Polygons and polylines on the floor, as lists of `[x, y]` in metres.

use glam::DVec2;

use crate::Area;

/// The sides of a polygon, each from one corner to the next.
pub fn sides(polygon: &[[f64; 2]]) -> impl Iterator<Item = [DVec2; 2]> + Clone {
    let previous = polygon.last().into_iter().chain(polygon);
    previous.zip(polygon).map(|(&from, &to)| [from.into(), to.into()])
}

/// The segments of a polyline, each from one point to the next.
pub fn segments(polyline: &[[f64; 2]]) -> impl Iterator<Item = [DVec2; 2]> + Clone {
    polyline.windows(2).map(|pair| [pair[0].into(), pair[1].into()])
}

/// The area of a polygon, by the shoelace formula.
pub fn area_m2(polygon: &[[f64; 2]]) -> f64 {
    // Map coordinates are so large that their products would lose the area.
    let origin = DVec2::from(polygon.first().copied().unwrap_or_default());
    sides(polygon).map(|[from, to]| (from - origin).perp_dot(to - origin)).sum::<f64>().abs() / 2.0
}

/// Whether a point is inside a polygon, by the even-odd rule. Of two polygons that share a side,
/// one holds a point on it.
pub fn contains(polygon: &[[f64; 2]], point_m: [f64; 2]) -> bool {
    let point = DVec2::from(point_m);
    let passes_right = |&[from, to]: &[DVec2; 2]| {
        let (side, offset) = (to - from, point - from);
        (from.y > point.y) != (to.y > point.y) && offset.x < side.x * offset.y / side.y
    };
    sides(polygon).filter(passes_right).count() % 2 == 1
}

/// The distance from a point to the nearest of some segments.
pub fn distance_m(segments: impl Iterator<Item = [DVec2; 2]>, point_m: [f64; 2]) -> f64 {
    let squared_m2 = segments.map(|[from, to]| {
        let (side, offset) = (to - from, DVec2::from(point_m) - from);
        let share = (offset.dot(side) / side.length_squared().max(1e-18)).clamp(0.0, 1.0);
        offset.distance_squared(side * share)
    });
    squared_m2.fold(f64::INFINITY, f64::min).sqrt()
}

/// The distance from a point to a polygon, which is 0 inside it.
pub fn distance_to_polygon_m(polygon: &[[f64; 2]], point_m: [f64; 2]) -> f64 {
    if contains(polygon, point_m) { 0.0 } else { distance_m(sides(polygon), point_m) }
}

/// Where two of the segments first cross each other. Segments that only touch do not cross.
pub fn self_crossing(segments: impl Iterator<Item = [DVec2; 2]> + Clone) -> Option<[f64; 2]> {
    let crossing = |[a, b]: [DVec2; 2], [c, d]: [DVec2; 2]| {
        let [from_c, from_d] = [c, d].map(|end| (b - a).perp_dot(end - a));
        let [from_a, from_b] = [a, b].map(|end| (d - c).perp_dot(end - c));
        let crosses = from_c * from_d < 0.0 && from_a * from_b < 0.0;
        crosses.then(|| a.lerp(b, from_a / (from_a - from_b)).into())
    };
    (segments.clone().enumerate())
        .find_map(|(index, one)| segments.clone().take(index).find_map(|it| crossing(one, it)))
}

/// Writes to `kept` the part of `polygon` in which `excess` is at most 0. This is one step of the
/// Sutherland-Hodgman algorithm, so `excess` must be linear.
pub fn clip(polygon: &[[f64; 2]], excess: impl Fn(DVec2) -> f64, kept: &mut Vec<[f64; 2]>) {
    kept.clear();
    for [from, to] in sides(polygon) {
        let (before, after) = (excess(from), excess(to));
        if (before > 0.0) != (after > 0.0) {
            kept.push(from.lerp(to, before / (before - after)).into());
        }
        if after <= 0.0 {
            kept.push(to.into());
        }
    }
}

/// The part of a polygon that lies in `area`. Separate parts are joined along the area's edge.
pub fn clipped_to(polygon: &[[f64; 2]], area: &Area) -> Vec<[f64; 2]> {
    let (mut polygon, mut kept) = (polygon.to_vec(), Vec::new());
    for (axis, [low, high]) in [area.x, area.y].into_iter().enumerate() {
        clip(&polygon, |point| low - point[axis], &mut kept);
        clip(&kept, |point| point[axis] - high, &mut polygon);
    }
    polygon
}

/// The length of the part of a polyline that lies in `area`, and not along its edge.
pub fn length_inside_m(polyline: &[[f64; 2]], area: &Area) -> f64 {
    let inside_m = |[from, to]: [DVec2; 2]| {
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for (axis, [low, high]) in [area.x, area.y].into_iter().enumerate() {
            let (start, step) = (from[axis], to[axis] - from[axis]);
            if step != 0.0 {
                let [a, b] = [low, high].map(|edge| (edge - start) / step);
                (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
            } else if start <= low || start >= high {
                return 0.0;
            }
        }
        (leave - enter).max(0.0) * from.distance(to)
    };
    segments(polyline).map(inside_m).sum()
}
