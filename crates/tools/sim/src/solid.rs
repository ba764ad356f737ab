//! The four shapes that everything is built from, and where a ray meets them.

use glam::{DAffine3, DMat3, DVec3};

/// A shape that fills the cube from -1 to 1.
#[derive(Clone, Copy)]
pub(crate) enum Shape {
    Ball,
    /// Its axis is z.
    Cylinder,
    Block,
    /// A block with its edges and corners rounded off.
    Cushion,
}

/// A shape stretched, turned and moved.
#[derive(Clone, Copy)]
pub(crate) struct Solid {
    pub(crate) shape: Shape,
    pub(crate) outer_from_unit: DAffine3,
    /// The share of its surface that returns no depth.
    pub(crate) dropout: f32,
}

impl Solid {
    pub(crate) fn new(shape: Shape, centre: DVec3, half_size: DVec3) -> Self {
        let outer_from_unit =
            DAffine3::from_mat3_translation(DMat3::from_diagonal(half_size), centre);
        Self { shape, outer_from_unit, dropout: 0.0 }
    }

    pub(crate) fn ellipsoid(centre: DVec3, radii: DVec3) -> Self {
        Self::new(Shape::Ball, centre, radii)
    }

    pub(crate) fn sphere(centre: DVec3, radius: f64) -> Self {
        Self::ellipsoid(centre, DVec3::splat(radius))
    }

    /// A shape whose z axis runs from one point to another.
    pub(crate) fn spanning(shape: Shape, from: DVec3, to: DVec3, radii: [f64; 2]) -> Self {
        let half = (to - from) / 2.0;
        let along = half.normalize_or(DVec3::Z);
        let forward = DVec3::Y.cross(along).normalize_or(DVec3::X);
        let half = along * half.length().max(1e-3);
        let axes = DMat3::from_cols(forward * radii[0], along.cross(forward) * radii[1], half);
        let outer_from_unit = DAffine3::from_mat3_translation(axes, from + half);
        Self { shape, outer_from_unit, dropout: 0.0 }
    }

    pub(crate) fn rod(from: DVec3, to: DVec3, radius: f64) -> Self {
        Self::spanning(Shape::Cylinder, from, to, [radius; 2])
    }

    /// Rotates the solid about its own centre.
    pub(crate) fn turned(mut self, rotation: DMat3) -> Self {
        self.outer_from_unit.matrix3 = rotation * self.outer_from_unit.matrix3;
        self
    }

    pub(crate) fn placed(self, outer_from_inner: DAffine3) -> Self {
        Self { outer_from_unit: outer_from_inner * self.outer_from_unit, ..self }
    }

    pub(crate) fn with_dropout(self, dropout: f64) -> Self {
        Self { dropout: dropout as f32, ..self }
    }

    pub(crate) fn corners(&self) -> impl Iterator<Item = DVec3> {
        let side = |corner: u8, bit: u8| if corner & bit == 0 { -1.0 } else { 1.0 };
        (0..8).map(move |corner| {
            let unit = DVec3::new(side(corner, 1), side(corner, 2), side(corner, 4));
            self.outer_from_unit.transform_point3(unit)
        })
    }
}

/// The stretch of a ray that lies inside a shape; empty unless `enter < leave`.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub(crate) enter: f32,
    pub(crate) leave: f32,
}

impl Span {
    #[inline(always)]
    pub(crate) fn of(shape: Shape, origin: [f32; 3], step: [f32; 3]) -> Self {
        match shape {
            Shape::Ball => Self::of_ball(origin, step),
            Shape::Cylinder => Self::of_cylinder(origin, step),
            Shape::Block => Self::of_block(origin, step),
            Shape::Cushion => Self::of_cushion(origin, step),
        }
    }

    #[inline(always)]
    fn of_ball(origin: [f32; 3], step: [f32; 3]) -> Self {
        let dot = |a: [f32; 3], b: [f32; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
        let inverse = 1.0 / dot(step, step);
        // Measured from the nearest point, since the textbook form loses thin shapes in f32.
        let nearest = -dot(origin, step) * inverse;
        let miss = |axis: usize| origin[axis] + nearest * step[axis];
        let miss = [miss(0), miss(1), miss(2)];
        let half = ((1.0 - dot(miss, miss)).max(0.0) * inverse).sqrt();
        Self { enter: nearest - half, leave: nearest + half }
    }

    #[inline(always)]
    fn of_cylinder(origin: [f32; 3], step: [f32; 3]) -> Self {
        Self::of_ball([origin[0], origin[1], 0.0], [step[0], step[1], 0.0])
            .and(Self::of_slab(origin[2], step[2]))
    }

    #[inline(always)]
    fn of_block(origin: [f32; 3], step: [f32; 3]) -> Self {
        let slab = |axis: usize| Self::of_slab(origin[axis], step[axis]);
        slab(0).and(slab(1)).and(slab(2))
    }

    #[inline(always)]
    fn of_cushion(origin: [f32; 3], step: [f32; 3]) -> Self {
        const BALL_RADIUS: f32 = 1.2;
        let shrunk = |[x, y, z]: [f32; 3]| [x / BALL_RADIUS, y / BALL_RADIUS, z / BALL_RADIUS];
        Self::of_block(origin, step).and(Self::of_ball(shrunk(origin), shrunk(step)))
    }

    #[inline(always)]
    fn of_slab(origin: f32, step: f32) -> Self {
        let (middle, half) = (-origin / step, 1.0 / step.abs());
        Self { enter: middle - half, leave: middle + half }
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self { enter: self.enter.max(other.enter), leave: self.leave.min(other.leave) }
    }
}
