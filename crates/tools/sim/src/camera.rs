//! An ideal depth camera, which finds the exact depth of solids by ray casting.

use std::ops::Range;

use glam::{DAffine3, DVec2};
use pedway_core::vectorized;
use pedway_core::{Lens, Pose};

use crate::noise::normal_threshold;
use crate::solid::{Shape, Solid, Span};

/// A depth image before any sensor noise.
#[derive(Clone)]
pub(crate) struct ExactDepth {
    pub(crate) width: usize,
    /// The depth is infinite where a pixel's ray meets nothing.
    pub(crate) depth_m: Vec<f32>,
    /// The pixel returns no depth where a standard normal texture exceeds this.
    pub(crate) dropout_above: Vec<f32>,
}

pub(crate) struct IdealCamera {
    camera_from_world: DAffine3,
    /// Each pixel's direction at z = 1.
    ray_x: Vec<f32>,
    ray_y: Vec<f32>,
    /// The least and greatest `ray_x` of each column, and `ray_y` of each row.
    column_reach: Vec<[f32; 2]>,
    row_reach: Vec<[f32; 2]>,
    /// The least and greatest `ray_x`, and `ray_y`, of the whole image.
    reach: [[f32; 2]; 2],
    floor: ExactDepth,
}

impl IdealCamera {
    pub(crate) fn new(lens: &Lens, pose: &Pose, floor_dropout: f32) -> Self {
        let (width, height) = (lens.intrinsics().width, lens.intrinsics().height);
        let nothing = [f32::INFINITY, f32::NEG_INFINITY];
        let (mut column_reach, mut row_reach) = (vec![nothing; width], vec![nothing; height]);
        let (mut ray_x, mut ray_y, mut depth_m) = (Vec::new(), Vec::new(), Vec::new());
        let widen =
            |reach: &mut [f32; 2], value: f32| *reach = [reach[0].min(value), reach[1].max(value)];
        for (row, row_reach) in row_reach.iter_mut().enumerate() {
            for (column, column_reach) in column_reach.iter_mut().enumerate() {
                let ray = lens.ray(column as f64, row as f64);
                widen(column_reach, ray.x as f32);
                widen(row_reach, ray.y as f32);
                ray_x.push(ray.x as f32);
                ray_y.push(ray.y as f32);
                let descent = -(pose.world_from_camera * ray).z;
                depth_m.push((pose.position_m.z / descent.max(0.0)).abs() as f32);
            }
        }
        let dropout_above = vec![normal_threshold(floor_dropout); depth_m.len()];
        let camera_from_world =
            DAffine3::from_mat3_translation(pose.world_from_camera, pose.position_m).inverse();
        let floor = ExactDepth { width, depth_m, dropout_above };
        let reach = [&column_reach, &row_reach].map(|parts| {
            parts.iter().fold(nothing, |all, part| [all[0].min(part[0]), all[1].max(part[1])])
        });
        Self { camera_from_world, ray_x, ray_y, column_reach, row_reach, reach, floor }
    }

    pub(crate) fn ray_cast(&self, solids: impl Iterator<Item = Solid>) -> ExactDepth {
        let mut depth = self.floor.clone();
        for solid in solids {
            let solid = solid.placed(self.camera_from_world);
            vectorized(
                #[inline(always)]
                // With the shape a constant, each arm becomes a vector loop of its own.
                || match solid.shape {
                    Shape::Ball => self.rasterise(&solid, Shape::Ball, &mut depth),
                    Shape::Cylinder => self.rasterise(&solid, Shape::Cylinder, &mut depth),
                    Shape::Block => self.rasterise(&solid, Shape::Block, &mut depth),
                    Shape::Cushion => self.rasterise(&solid, Shape::Cushion, &mut depth),
                },
            );
        }
        depth
    }

    #[inline(always)]
    fn rasterise(&self, solid: &Solid, shape: Shape, depth: &mut ExactDepth) {
        let Some((columns, rows)) = self.footprint(solid) else { return };
        let unit_from_camera = solid.outer_from_unit.inverse();
        let [along_x, along_y, along_z, origin] =
            unit_from_camera.to_cols_array_2d().map(|column| column.map(|value| value as f32));
        let dropout_above = normal_threshold(solid.dropout);
        for row in rows {
            let pixels = row * depth.width + columns.start..row * depth.width + columns.end;
            let rays = self.ray_x[pixels.clone()].iter().zip(&self.ray_y[pixels.clone()]);
            let seen =
                depth.depth_m[pixels.clone()].iter_mut().zip(&mut depth.dropout_above[pixels]);
            for ((x, y), (depth_m, dropout)) in rays.zip(seen) {
                let step = |axis: usize| along_x[axis] * x + along_y[axis] * y + along_z[axis];
                let step = [step(0), step(1), step(2)];
                let Span { enter, leave } = Span::of(shape, origin, step);
                let in_front = (enter > 0.0) & (enter < leave) & (enter < *depth_m);
                *depth_m = if in_front { enter } else { *depth_m };
                *dropout = if in_front { dropout_above } else { *dropout };
            }
        }
    }

    /// Columns and rows that hold every pixel of a solid, which is given in the camera's frame.
    fn footprint(&self, solid: &Solid) -> Option<(Range<usize>, Range<usize>)> {
        let (mut low, mut high) = (DVec2::INFINITY, DVec2::NEG_INFINITY);
        for corner in solid.corners() {
            // A corner behind the camera projects far out on its own side.
            let ray = corner.truncate() / corner.z.max(1e-3);
            (low, high) = (low.min(ray), high.max(ray));
        }
        let (low, high) = ([low.x as f32, low.y as f32], [high.x as f32, high.y as f32]);
        if (0..2).any(|axis| low[axis] > self.reach[axis][1] || high[axis] < self.reach[axis][0]) {
            return None;
        }
        let overlap = |reaches: &[[f32; 2]], low: f32, high: f32| {
            let meets = |reach: &[f32; 2]| reach[0] <= high && reach[1] >= low;
            Some(reaches.iter().position(meets)?..reaches.iter().rposition(meets)? + 1)
        };
        Some((
            overlap(&self.column_reach, low[0], high[0])?,
            overlap(&self.row_reach, low[1], high[1])?,
        ))
    }
}
