//! Motion, bodies, scenery and cameras put together.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec2, DVec3};
use pedway_core::{Camera, DepthImage, MissingIntrinsics, Site};

use crate::body::Body;
use crate::camera::IdealCamera;
use crate::rng::{Purpose, SeededRng};
use crate::sensor::Sensor;
use crate::solid::Solid;
use crate::surroundings::surroundings;
use crate::{Kind, Motion, SensorType, Walker};

/// What the cameras are like, and what they see besides people.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RenderOptions {
    /// How the cameras measure.
    pub sensor: SensorType,
    /// The ratio of reported depth to true depth.
    pub depth_scale: f64,
    /// Whether each camera takes its frame at its own point of the frame period.
    pub shutters_out_of_step: bool,
    /// Whether a wall and a fence stand beside the walkway, with gaps for its doors, and a pillar
    /// where the routes of a one-way site part.
    pub scenery: bool,
    /// How many poles, signs, lamps and the like stand along the sides of the area.
    pub street_furniture: usize,
}

impl Default for RenderOptions {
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

/// The ground truth of one head in one frame.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TrueHead {
    /// The person's id, as in [`Walker::id`].
    pub id: u64,
    /// World x of the middle of the head.
    pub x_m: f64,
    /// World y of the middle of the head.
    pub y_m: f64,
    /// The height of the top of the head, without a hat.
    pub height_m: f64,
    /// What the person looks like.
    pub kind: Kind,
}

/// A body with its position, heading and phase of gait.
#[derive(Clone)]
pub(crate) struct PosedBody {
    pub(crate) id: u64,
    pub(crate) body: Arc<Body>,
    pub(crate) position: DVec2,
    pub(crate) velocity: DVec2,
    pub(crate) heading_rad: f64,
    pub(crate) gait_phase_rad: f64,
}

impl PosedBody {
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

/// The people and the scenery at one frame.
pub struct Snapshot {
    pub(crate) frame: u64,
    pub(crate) people: Vec<PosedBody>,
    pub(crate) scenery: Arc<[Solid]>,
}

impl Snapshot {
    /// The frame's number, counted from 0.
    pub fn frame(&self) -> u64 {
        self.frame
    }

    /// The true head of everyone in or near the area.
    pub fn truth(&self) -> impl Iterator<Item = TrueHead> {
        self.people.iter().map(|person| TrueHead {
            id: person.id,
            x_m: person.position.x,
            y_m: person.position.y,
            height_m: person.body.height_m,
            kind: person.body.kind,
        })
    }
}

pub(crate) struct RigCamera {
    ideal: IdealCamera,
    sensor: Sensor,
    depth_unit_mm: f64,
    shutter_delay_secs: f64,
    /// The axis of a vertical cylinder that holds all that the camera sees. People outside it are
    /// culled.
    foot: DVec2,
    view_radius_m: f64,
}

impl RigCamera {
    pub(crate) fn new(
        camera: &Camera,
        sensor: Sensor,
        shutter_delay_secs: f64,
        floor_dropout: f64,
    ) -> Result<Self, MissingIntrinsics> {
        let (lens, pose) = (camera.lens()?, camera.pose());
        let (right, bottom) = (lens.intrinsics().width as f64, lens.intrinsics().height as f64);
        let corner_reach_m = |(column, row)| {
            let ray: DVec3 = pose.world_from_camera * lens.ray(column, row);
            ray.truncate().length() * pose.position_m.z / (-ray.z).max(1e-3)
        };
        let corners = [(0.0, 0.0), (right, 0.0), (0.0, bottom), (right, bottom)];
        Ok(Self {
            ideal: IdealCamera::new(&lens, &pose, floor_dropout as f32),
            sensor,
            depth_unit_mm: camera.depth_unit_mm,
            shutter_delay_secs,
            foot: pose.position_m.truncate(),
            view_radius_m: corners.map(corner_reach_m).into_iter().fold(0.0, f64::max),
        })
    }
}

/// A site's cameras. Any number of threads can render with it at once.
pub struct Rig {
    pub(crate) cameras: Vec<RigCamera>,
    pub(crate) seed: u64,
}

impl Rig {
    /// Renders a snapshot as the site's `camera`-th camera sees it. The same snapshot always gives
    /// the same image.
    ///
    /// # Panics
    /// If the site has no such camera.
    pub fn render(&self, snapshot: &Snapshot, camera: usize, image: &mut DepthImage) {
        const LONGEST_ACCESSORY_M: f64 = 1.6;
        let image_index = snapshot.frame * self.cameras.len() as u64 + camera as u64;
        let camera = &self.cameras[camera];
        let is_near = |person: &&PosedBody| {
            person.position.distance(camera.foot) < camera.view_radius_m + LONGEST_ACCESSORY_M
        };
        let people = snapshot
            .people
            .iter()
            .filter(is_near)
            .flat_map(|person| person.solids(camera.shutter_delay_secs));
        let depth = camera.ideal.ray_cast(snapshot.scenery.iter().copied().chain(people));
        let mut rng = SeededRng::new(self.seed, Purpose::ImageNoise, image_index);
        camera.sensor.capture(depth, camera.depth_unit_mm, &mut rng, image);
    }

    /// The earlier name of [`Self::render`].
    pub fn photograph(&self, snapshot: &Snapshot, camera: usize, image: &mut DepthImage) {
        self.render(snapshot, camera, image);
    }
}

/// Gives bodies to the people of a [`Motion`] and sets them among scenery.
pub struct Simulation<M> {
    motion: M,
    rig: Arc<Rig>,
    scenery: Arc<[Solid]>,
    people: BTreeMap<u64, PosedBody>,
    frame: u64,
}

impl<M: Motion> Simulation<M> {
    /// `seed` decides the bodies, the scenery and the noise. A site that was built in code must
    /// have passed [`Site::validate`]. It fails if a camera has no intrinsics.
    pub fn new(
        site: &Site,
        motion: M,
        options: &RenderOptions,
        seed: u64,
    ) -> Result<Self, MissingIntrinsics> {
        let mut rng = SeededRng::new(seed, Purpose::Sensor, 0);
        let rig_camera = |camera: &Camera| {
            let mut sensor = Sensor::typical(options.sensor, camera.lens()?.intrinsics().fx);
            sensor.depth_scale = options.depth_scale as f32;
            let delay_secs =
                if options.shutters_out_of_step { rng.plus_or_minus(0.5 / site.fps) } else { 0.0 };
            RigCamera::new(camera, sensor, delay_secs, 0.0)
        };
        let cameras = site.cameras.iter().map(rig_camera).collect::<Result<_, _>>()?;
        Ok(Self {
            motion,
            rig: Arc::new(Rig { cameras, seed }),
            scenery: surroundings(site, options.scenery, options.street_furniture, seed).into(),
            people: BTreeMap::new(),
            frame: 0,
        })
    }

    /// The cameras that render this simulation's snapshots.
    pub fn rig(&self) -> Arc<Rig> {
        Arc::clone(&self.rig)
    }

    /// Moves on by one frame, or gives `None` when the motion has ended.
    pub fn advance(&mut self) -> Option<Snapshot> {
        let mut before = std::mem::take(&mut self.people);
        for walker in self.motion.step()? {
            let mut person = before.remove(&walker.id).unwrap_or_else(|| self.spawn(&walker));
            person.follow(&walker);
            self.people.insert(walker.id, person);
        }
        self.frame += 1;
        let people = self.people.values().cloned().collect();
        Some(Snapshot { frame: self.frame - 1, people, scenery: Arc::clone(&self.scenery) })
    }

    fn spawn(&self, walker: &Walker) -> PosedBody {
        let mut rng = SeededRng::new(self.rig.seed, Purpose::Body, walker.id);
        PosedBody {
            id: walker.id,
            body: Arc::new(Body::sample(walker.kind, walker.side, &mut rng)),
            position: walker.position_m.into(),
            velocity: DVec2::ZERO,
            heading_rad: DVec2::from(walker.velocity_mps).to_angle(),
            gait_phase_rad: rng.angle(),
        }
    }
}
