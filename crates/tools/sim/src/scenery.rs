//! Things that stand still and are not people, many of them as high as a head.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use crate::rng::SeededRng;
use crate::solid::{Shape, Solid};

fn upright(shape: Shape, half_size: [f64; 2], height_m: f64) -> Solid {
    Solid::spanning(shape, DVec3::ZERO, DVec3::Z * height_m, half_size)
}

/// Stands `solids` at `spot`, with their x axis along `heading_rad`.
pub(crate) fn stand(
    solids: Vec<Solid>,
    spot: DVec2,
    heading_rad: f64,
) -> impl Iterator<Item = Solid> {
    let world_from_prop =
        DAffine3::from_mat3_translation(DMat3::from_rotation_z(heading_rad), spot.extend(0.0));
    solids.into_iter().map(move |solid| solid.placed(world_from_prop))
}

pub(crate) fn pillar(radius_m: f64, height_m: f64) -> Vec<Solid> {
    vec![upright(Shape::Cylinder, [radius_m; 2], height_m)]
}

/// Makes a wall along x.
pub(crate) fn wall(length_m: f64, rng: &mut SeededRng) -> Vec<Solid> {
    let half_size = [length_m / 2.0, rng.uniform(0.02, 0.2)];
    vec![upright(Shape::Block, half_size, rng.uniform(0.9, 3.2))]
}

/// Makes a rail on posts, along x.
pub(crate) fn fence(length_m: f64, rng: &mut SeededRng) -> Vec<Solid> {
    let (height_m, post_m) = (rng.uniform(0.85, 1.3), rng.uniform(0.02, 0.06));
    let at = |share: f64| DVec3::new((share - 0.5) * length_m, 0.0, height_m);
    let spans = (length_m / rng.uniform(0.5, 1.5)).ceil();
    let overshoot = DVec3::Z * rng.uniform(0.0, 0.15);
    let posts = (0..=spans as usize).map(|post| at(post as f64 / spans));
    let posts = posts.map(|top| Solid::rod(top.with_z(0.0), top + overshoot, post_m));
    posts.chain([Solid::rod(at(0.0), at(1.0), 0.025)]).collect()
}

/// A pole, bollard, sign, lamp, cabinet, table or shrub, within 0.5 m of its foot.
pub(crate) fn street_furniture(rng: &mut SeededRng) -> Vec<Solid> {
    let height_m = rng.uniform(0.85, 2.3);
    let top = DVec3::Z * height_m;
    match rng.index_below(8) {
        0 => pillar(rng.uniform(0.03, 0.16), height_m),
        1 => pillar(rng.uniform(0.1, 0.45), rng.uniform(0.9, 4.0)),
        2 => {
            let radius_m = rng.uniform(0.05, 0.2);
            [pillar(radius_m, height_m), vec![Solid::sphere(top, radius_m)]].concat()
        }
        3 => {
            let globe = Solid::sphere(top, rng.uniform(0.07, 0.2));
            [pillar(rng.uniform(0.02, 0.07), height_m), vec![globe]].concat()
        }
        4 => {
            let half = DVec3::new(rng.uniform(0.1, 0.4), rng.uniform(0.015, 0.1), 0.2);
            [pillar(0.03, height_m), vec![Solid::new(Shape::Block, top, half)]].concat()
        }
        5 => {
            vec![upright(Shape::Block, [rng.uniform(0.06, 0.4), rng.uniform(0.06, 0.3)], height_m)]
        }
        6 => {
            let table =
                upright(Shape::Block, [0.4, rng.uniform(0.25, 0.35)], rng.uniform(0.7, 1.1));
            let half = DVec3::new(rng.uniform(0.1, 0.25), rng.uniform(0.03, 0.15), 0.15);
            vec![table, Solid::new(Shape::Block, DVec3::Z * 1.1, half)]
        }
        _ => {
            let mut leaf = |_| {
                let offset = DVec3::new(
                    rng.plus_or_minus(0.35),
                    rng.plus_or_minus(0.35),
                    rng.plus_or_minus(0.2),
                );
                Solid::sphere(top * 0.8 + offset, rng.uniform(0.03, 0.09))
            };
            (0..40).map(&mut leaf).collect()
        }
    }
}
