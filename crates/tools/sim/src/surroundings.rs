//! Where a site's scenery stands.

use glam::DVec2;
use pedway_core::Site;
use pedway_route::is_one_way;

use crate::doors::{Door, length_axis};
use crate::layout::{PILLAR_RADIUS_M, Walkway};
use crate::rng::{Purpose, SeededRng};
use crate::scenery;
use crate::solid::Solid;

/// Scenery keeps this far from a door, which leaves room for shoulders and for a shrub's leaves.
const DOOR_CLEARANCE_M: f64 = 0.5;

/// A wall on the left of the walkway and a fence on its right, if `has_walls`, and `furniture`
/// things along both. Nothing stands in a doorway.
pub(crate) fn surroundings(
    site: &Site,
    has_walls: bool,
    furniture: usize,
    seed: u64,
) -> Vec<Solid> {
    let rng = &mut SeededRng::new(seed, Purpose::Scenery, 0);
    let (walkway, doors) = match is_one_way(site) {
        true => (Walkway::of(site), Vec::new()),
        false => (Walkway::along(site.area, DVec2::AXES[length_axis(site)]), Door::all_of(site)),
    };
    let half = walkway.half_size_m;
    let solid_m = |side: f64| between_doors(&walkway, &doors, side);
    let mut props = Vec::new();
    if has_walls {
        for [from_m, to_m] in solid_m(1.0) {
            let spot = DVec2::new(f64::midpoint(from_m, to_m), half.y + 0.55);
            props.push((scenery::wall(to_m - from_m, rng), spot));
        }
        for [from_m, to_m] in solid_m(-1.0) {
            let spot = DVec2::new(f64::midpoint(from_m, to_m), -half.y - 0.3);
            props.push((scenery::fence(to_m - from_m, rng), spot));
        }
        props.extend(walkway.pillar_m().map(|spot| (scenery::pillar(PILLAR_RADIUS_M, 3.0), spot)));
    }
    let sides_m = [solid_m(-1.0), solid_m(1.0)];
    let is_by_a_wall = |spot: &DVec2| {
        let stretches_m = &sides_m[usize::from(spot.y > 0.0)];
        stretches_m.iter().any(|&[from_m, to_m]| (from_m..=to_m).contains(&spot.x))
    };
    for _ in 0..furniture {
        let sample = |_| {
            DVec2::new(rng.plus_or_minus(half.x), rng.sign() * (half.y - rng.uniform(0.05, 0.25)))
        };
        // The tries are bounded, since both sides may be all door.
        let spot = (0..100).map(sample).find(is_by_a_wall);
        props.extend(spot.map(|spot| (scenery::street_furniture(rng), spot)));
    }
    let heading_rad = walkway.world_vector(DVec2::X).to_angle();
    let stand = |(solids, spot)| scenery::stand(solids, walkway.world_point(spot), heading_rad);
    props.into_iter().flat_map(stand).collect()
}

/// The stretches, along the walkway, of its left (`side` 1) or right side (-1) that have no door.
fn between_doors(walkway: &Walkway, doors: &[Door], side: f64) -> Vec<[f64; 2]> {
    let (forward, end_m) = (walkway.world_vector(DVec2::X), walkway.half_size_m.x + 1.0);
    let mut stretches_m = vec![[-end_m, end_m]];
    for door in doors.iter().filter(|door| door.outward.dot(forward.perp()) * side > 0.5) {
        let at_m = (door.middle - walkway.world_point(DVec2::ZERO)).dot(forward);
        let reach_m = door.half_width_m + DOOR_CLEARANCE_M;
        let cut = |[from_m, to_m]: [f64; 2]| {
            [[from_m, to_m.min(at_m - reach_m)], [from_m.max(at_m + reach_m), to_m]]
        };
        stretches_m = stretches_m.into_iter().flat_map(cut).collect();
        stretches_m.retain(|[from_m, to_m]| to_m - from_m > 0.2);
    }
    stretches_m
}
