//! Motion, bodies, scenery and cameras put together.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec2, DVec3};
use pedway_core::{Camera, DepthImage, MissingIntrinsics, Site};

use crate::body::Body;
use crate::camera::IdealCamera;
use crate::dice::{Dice, Purpose};
use crate::layout::{PILLAR_RADIUS_M, Walkway};
use crate::sensor::Sensor;
use crate::solid::Solid;
use crate::{Kind, Motion, SensorType, Walker, scenery};

/// What the cameras are like, and what they see besides people.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Look {
    /// How the cameras measure.
    pub sensor: SensorType,
    /// Reported over true depth.
    pub depth_scale: f64,
    /// Whether each camera takes its frame at its own point of the frame period.
    pub shutters_out_of_step: bool,
    /// A wall and a fence beside the walkway, and a pillar where the routes part.
    pub scenery: bool,
    /// Poles, signs, lamps and the like along the sides of the area.
    pub street_furniture: usize,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            sensor: SensorType::default(),
            depth_scale: 1.0,
            shutters_out_of_step: false,
            scenery: true,
            street_furniture: 0,
        }
    }
}

/// Where a head really is.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TrueHead {
    /// Whose.
    pub id: u64,
    /// World x of the middle of the head.
    pub x_m: f64,
    /// World y of the middle of the head.
    pub y_m: f64,
    /// Of the top of the head, without a hat.
    pub height_m: f64,
    /// What the person looks like.
    pub kind: Kind,
}

/// A body at a place.
#[derive(Clone)]
pub(crate) struct Figure {
    pub(crate) id: u64,
    pub(crate) body: Arc<Body>,
    pub(crate) position: DVec2,
    pub(crate) velocity: DVec2,
    pub(crate) heading_rad: f64,
    pub(crate) gait_phase_rad: f64,
}

impl Figure {
    fn solids(&self, later_secs: f64) -> impl Iterator<Item = Solid> {
        let foot = (self.position + self.velocity * later_secs).extend(0.0);
        let world_from_body =
            DAffine3::from_mat3_translation(DMat3::from_rotation_z(self.heading_rad), foot);
        let stride = self.gait_phase_rad.sin() * self.velocity.length().min(1.0);
        self.body.solids(stride).map(move |solid| solid.placed(world_from_body))
    }

    fn follow(&mut self, walker: &Walker) {
        // Turning with the distance walked keeps someone who shuffles on the spot from spinning.
        const TURN_WITHIN_M: f64 = 0.4;
        const STRIDE_M: f64 = 1.35;
        let travel = DVec2::from(walker.position_m) - self.position;
        let facing = DVec2::from_angle(self.heading_rad) + travel / TURN_WITHIN_M;
        self.heading_rad = facing.to_angle();
        self.gait_phase_rad += std::f64::consts::TAU * travel.length() / STRIDE_M;
        (self.position, self.velocity) = (walker.position_m.into(), walker.velocity_mps.into());
    }
}

/// The world at one frame.
pub struct Moment {
    pub(crate) frame: u64,
    pub(crate) figures: Vec<Figure>,
    pub(crate) scenery: Arc<[Solid]>,
}

impl Moment {
    /// Counted from 0.
    pub fn frame(&self) -> u64 {
        self.frame
    }

    /// Everyone in or near the area.
    pub fn truth(&self) -> impl Iterator<Item = TrueHead> {
        self.figures.iter().map(|figure| TrueHead {
            id: figure.id,
            x_m: figure.position.x,
            y_m: figure.position.y,
            height_m: figure.body.height_m,
            kind: figure.body.kind,
        })
    }
}

pub(crate) struct RigCamera {
    ideal: IdealCamera,
    sensor: Sensor,
    depth_unit_mm: f64,
    shutter_delay_secs: f64,
    /// A vertical cylinder that holds everything the camera sees, for skipping the rest quickly.
    foot: DVec2,
    view_radius_m: f64,
}

impl RigCamera {
    pub(crate) fn new(
        camera: &Camera,
        sensor: Sensor,
        shutter_delay_secs: f64,
        floor_darkness: f64,
    ) -> Result<Self, MissingIntrinsics> {
        let (lens, pose) = (camera.lens()?, camera.pose());
        let (right, bottom) = (lens.intrinsics().width as f64, lens.intrinsics().height as f64);
        let corner_reach_m = |(column, row)| {
            let ray: DVec3 = pose.world_from_camera * lens.ray(column, row);
            ray.truncate().length() * pose.position_m.z / (-ray.z).max(1e-3)
        };
        let corners = [(0.0, 0.0), (right, 0.0), (0.0, bottom), (right, bottom)];
        Ok(Self {
            ideal: IdealCamera::new(&lens, &pose, floor_darkness as f32),
            sensor,
            depth_unit_mm: camera.depth_unit_mm,
            shutter_delay_secs,
            foot: pose.position_m.truncate(),
            view_radius_m: corners.map(corner_reach_m).into_iter().fold(0.0, f64::max),
        })
    }
}

/// A site's cameras. Any number of threads can photograph with it at once.
pub struct Rig {
    pub(crate) cameras: Vec<RigCamera>,
    pub(crate) seed: u64,
}

impl Rig {
    /// What the site's `camera`-th camera makes of a moment. The same moment gives the same image.
    ///
    /// # Panics
    /// If the site has no such camera.
    pub fn photograph(&self, moment: &Moment, camera: usize, image: &mut DepthImage) {
        const LONGEST_GEAR_M: f64 = 1.6;
        let exposure_index = moment.frame * self.cameras.len() as u64 + camera as u64;
        let camera = &self.cameras[camera];
        let is_near = |figure: &&Figure| {
            figure.position.distance(camera.foot) < camera.view_radius_m + LONGEST_GEAR_M
        };
        let people = moment
            .figures
            .iter()
            .filter(is_near)
            .flat_map(|figure| figure.solids(camera.shutter_delay_secs));
        let exposure = camera.ideal.expose(moment.scenery.iter().copied().chain(people));
        let mut dice = Dice::new(self.seed, Purpose::Exposure, exposure_index);
        camera.sensor.read(exposure, camera.depth_unit_mm, &mut dice, image);
    }
}

/// Dresses the people of a [`Motion`] and sets them among scenery.
pub struct Simulation<M> {
    motion: M,
    rig: Arc<Rig>,
    scenery: Arc<[Solid]>,
    figures: BTreeMap<u64, Figure>,
    frame: u64,
}

impl<M: Motion> Simulation<M> {
    /// `seed` decides the bodies, the scenery and the noise. A site that was built in code must
    /// have passed [`Site::validate`].
    pub fn new(site: &Site, motion: M, look: &Look, seed: u64) -> Result<Self, MissingIntrinsics> {
        let mut dice = Dice::new(seed, Purpose::Sensor, 0);
        let rig_camera = |camera: &Camera| {
            let mut sensor = Sensor::typical(look.sensor, camera.lens()?.intrinsics().fx);
            sensor.depth_scale = look.depth_scale as f32;
            let delay_secs =
                if look.shutters_out_of_step { dice.within(0.5 / site.fps) } else { 0.0 };
            RigCamera::new(camera, sensor, delay_secs, 0.0)
        };
        let cameras = site.cameras.iter().map(rig_camera).collect::<Result<_, _>>()?;
        Ok(Self {
            motion,
            rig: Arc::new(Rig { cameras, seed }),
            scenery: furnish(&Walkway::of(site), look, &mut Dice::new(seed, Purpose::Scenery, 0))
                .into(),
            figures: BTreeMap::new(),
            frame: 0,
        })
    }

    /// The cameras.
    pub fn rig(&self) -> Arc<Rig> {
        Arc::clone(&self.rig)
    }

    /// The next frame, or `None` when the motion has ended.
    pub fn advance(&mut self) -> Option<Moment> {
        let mut before = std::mem::take(&mut self.figures);
        for walker in self.motion.step()? {
            let mut figure = before.remove(&walker.id).unwrap_or_else(|| self.dress(&walker));
            figure.follow(&walker);
            self.figures.insert(walker.id, figure);
        }
        self.frame += 1;
        let figures = self.figures.values().cloned().collect();
        Some(Moment { frame: self.frame - 1, figures, scenery: Arc::clone(&self.scenery) })
    }

    fn dress(&self, walker: &Walker) -> Figure {
        let mut dice = Dice::new(self.rig.seed, Purpose::Body, walker.id);
        Figure {
            id: walker.id,
            body: Arc::new(Body::draw(walker.kind, walker.side, &mut dice)),
            position: walker.position_m.into(),
            velocity: DVec2::ZERO,
            heading_rad: DVec2::from(walker.velocity_mps).to_angle(),
            gait_phase_rad: dice.angle(),
        }
    }
}

fn furnish(walkway: &Walkway, look: &Look, dice: &mut Dice) -> Vec<Solid> {
    let half = walkway.half_size_m;
    let mut props = Vec::new();
    if look.scenery {
        let length_m = 2.0 * half.x + 2.0;
        props.push((scenery::wall(length_m, dice), DVec2::new(0.0, half.y + 0.55)));
        props.push((scenery::fence(length_m, dice), DVec2::new(0.0, -half.y - 0.3)));
        props.extend(walkway.pillar_m().map(|spot| (scenery::pillar(PILLAR_RADIUS_M, 3.0), spot)));
    }
    for _ in 0..look.street_furniture {
        let spot =
            DVec2::new(dice.within(half.x), dice.sign() * (half.y - dice.between(0.05, 0.25)));
        props.push((scenery::street_furniture(dice), spot));
    }
    let heading_rad = walkway.world_vector(DVec2::X).to_angle();
    let stand = |(solids, spot)| scenery::stand(solids, walkway.world_point(spot), heading_rad);
    props.into_iter().flat_map(stand).collect()
}
