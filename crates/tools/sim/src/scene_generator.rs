//! Domain randomisation: unrelated scenes under random cameras, to train a detector that depends on
//! no one renderer or site.

use std::sync::Arc;

use glam::DVec2;
use pedway_core::{Area, Camera, Intrinsics, Site};

use crate::body::Body;
use crate::rng::{Purpose, SeededRng};
use crate::sensor::Sensor;
use crate::simulation::{PosedBody, RigCamera};
use crate::solid::Solid;
use crate::{Kind, KindMix, Rig, SensorType, Snapshot, TrueHead, scenery};

/// What a [`SceneGenerator`] must never show, so that a detector can be tested on it unseen.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct HeldOut {
    /// Kinds of people to leave out.
    pub without_kinds: Vec<Kind>,
    /// A type of sensor to leave out.
    pub without_sensor: Option<SensorType>,
}

/// Makes random training scenes on a small floor under one to four random cameras.
pub struct SceneGenerator {
    site: Site,
    rig: Rig,
    depth_scale: f64,
    held_out: HeldOut,
}

impl SceneGenerator {
    /// Makes the `index`-th generator of a seed, each with cameras of its own.
    pub fn new(seed: u64, index: u64, held_out: &HeldOut) -> Self {
        let rng = &mut SeededRng::new(seed, Purpose::TrainingSite, index);
        let site = sample_site(rng);
        let sensor_type = match (held_out.without_sensor, rng.chance(0.6)) {
            (Some(SensorType::TimeOfFlight), _) | (None, true) => SensorType::StructuredLight,
            _ => SensorType::TimeOfFlight,
        };
        let depth_scale = 1.0 + rng.sign() * rng.uniform_or_zero(0.4, 0.0, 0.17);
        let floor_dropout = rng.uniform_or_zero(0.03, 0.5, 2.0);
        let misplacement_m = rng.uniform_or_zero(0.5, 0.0, 0.025);
        let mut sensor =
            Sensor::sample(sensor_type, site.cameras[0].intrinsics.map_or(0.0, |k| k.fx), rng);
        // Several cameras with a wrong scale would disagree by more than any detector can mend.
        let depth_scale = if site.cameras.len() == 1 { depth_scale } else { 1.0 };
        sensor.depth_scale = depth_scale as f32;
        let rig_camera = |listed: &Camera| {
            let mut actual = listed.clone();
            if site.cameras.len() > 1 {
                actual.position =
                    actual.position.map(|value| value + rng.plus_or_minus(misplacement_m));
            }
            let delay_secs = rng.plus_or_minus(misplacement_m / 2.0);
            RigCamera::new(&actual, sensor.clone(), delay_secs, floor_dropout)
                .expect("sampled cameras have intrinsics")
        };
        let cameras = site.cameras.iter().map(rig_camera).collect();
        Self {
            rig: Rig { cameras, seed: rng.seed() },
            site,
            depth_scale,
            held_out: held_out.clone(),
        }
    }

    /// The site as its owner would write it, with small errors in the cameras' positions.
    pub fn site(&self) -> &Site {
        &self.site
    }

    /// The cameras at their true positions.
    pub fn rig(&self) -> &Rig {
        &self.rig
    }

    /// A head as the cameras report it, which with a wrong depth scale is not where it is.
    pub fn apparent(&self, head: TrueHead) -> TrueHead {
        let eye = self.site.cameras[0].pose().position_m;
        let seen = eye.lerp([head.x_m, head.y_m, head.height_m].into(), self.depth_scale);
        TrueHead { x_m: seen.x, y_m: seen.y, height_m: seen.z, ..head }
    }

    /// Makes the `index`-th scene, which is anything from a lone walker to a crush, with or without
    /// scenery.
    pub fn scene(&self, index: u64) -> Snapshot {
        let rng = &mut SeededRng::new(self.rig.seed, Purpose::TrainingScene, index);
        let floor = self.site.area.grown(0.3);
        let mut taken = Vec::new();
        let scenery = sample_scenery(&floor, rng, &mut taken);
        // A crush yields ten times the examples of a quiet scene, so it is drawn seldom.
        let density = if rng.chance(0.7) { rng.uniform(0.2, 2.0) } else { rng.uniform(2.0, 4.5) };
        let wanted = (density * floor.size_m().iter().product::<f64>()).ceil() as usize;
        let (stream_rad, disorder_rad) = (rng.angle(), rng.uniform(0.1, 2.0));
        // In a real crush, heads come within 0.2 m of each other.
        let clearance_m = rng.uniform(0.11, 0.2);
        let mut people = Vec::new();
        for _ in 0..wanted * 8 {
            let kind = self.sample_kind(density, rng);
            let (spot, heading_rad) =
                (sample_spot(&floor, rng), rng.normal(stream_rad, disorder_rad));
            let group = group(kind, spot, heading_rad, rng);
            let discs: Vec<_> = group
                .iter()
                .flat_map(|&(spot, _)| footprint(kind, spot, heading_rad, clearance_m))
                .collect();
            if people.len() >= wanted
                || discs.iter().any(|new| taken.iter().any(|old| new.overlaps(old)))
            {
                continue;
            }
            taken.extend(discs);
            for (position, side) in group {
                people.push(PosedBody {
                    id: people.len() as u64,
                    body: Arc::new(Body::sample(kind, side, rng)),
                    position,
                    velocity: DVec2::from_angle(heading_rad) * rng.uniform(0.0, 1.5),
                    heading_rad,
                    gait_phase_rad: rng.angle(),
                });
            }
        }
        Snapshot { frame: index, people, scenery: scenery.into() }
    }

    /// The earlier name of [`Self::scene`].
    pub fn still(&self, index: u64) -> Snapshot {
        self.scene(index)
    }

    fn sample_kind(&self, density: f64, rng: &mut SeededRng) -> Kind {
        KindMix::default().sample(rng, |kind| match kind {
            _ if self.held_out.without_kinds.contains(&kind) => 0.0,
            _ if kind.needs_room() && density > 2.5 => 0.2,
            Kind::Adult => 0.5,
            Kind::ChildOnShoulders | Kind::Umbrella | Kind::TallPack => 4.0,
            Kind::Child | Kind::RaisedArm | Kind::Pram | Kind::Cyclist => 2.0,
            _ => 1.0,
        })
    }
}

fn sample_site(rng: &mut SeededRng) -> Site {
    let height_m = rng.uniform(2.4, 5.0);
    // Half the usual resolution, as the stitcher thins anything finer.
    let (width, height, focal) = match rng.index_below(16) {
        0 => (160, 120, rng.uniform(100.0, 145.0)),
        1..=6 => (256, 212, rng.uniform(150.0, 260.0)),
        _ => (320, 240, rng.uniform(220.0, 330.0)),
    };
    let (cx, cy) = (width as f64 / 2.0, height as f64 / 2.0);
    let intrinsics =
        Intrinsics { width, height, fx: focal, fy: focal, cx, cy, distortion: [0.0; 5] };
    let view_m = DVec2::new(cx, cy) / focal * (height_m - 1.6).max(1.0) * 2.0;
    let pitch_m = view_m * DVec2::new(rng.uniform(0.55, 0.95), rng.uniform(0.55, 0.95));
    let (columns, rows) = [(1, 1), (1, 1), (2, 1), (1, 2), (2, 2), (2, 2)][rng.index_below(6)];
    let tilt_deg = if rng.chance(0.12) { 20.0 } else { 4.0 };
    let yaw = DVec2::from_angle(rng.uniform_or_zero(0.5, 0.0, 6.3));

    let spread_m = pitch_m * DVec2::new(f64::from(columns - 1), f64::from(rows - 1));
    let half_m = ((spread_m + view_m) / 2.0).min(DVec2::splat(2.2));
    let half_m = (yaw.x * half_m).abs() + (yaw.y * DVec2::new(half_m.y, half_m.x)).abs();
    let mut site = Site::new(Area { x: [-half_m.x, half_m.x], y: [-half_m.y, half_m.y] });
    for index in 0..columns * rows {
        let on_grid = pitch_m * DVec2::new(f64::from(index % columns), f64::from(index / columns));
        let position = yaw.rotate(on_grid - spread_m / 2.0).extend(height_m).into();
        let half_turns = rng.index_below(2) as f64;
        let rotation_deg = [
            rng.plus_or_minus(tilt_deg),
            rng.plus_or_minus(tilt_deg),
            yaw.to_angle().to_degrees() + 180.0 * half_turns,
        ];
        site.cameras.push(Camera::new(format!("cam{index}"), intrinsics, position, rotation_deg));
    }
    site
}

/// A patch of floor that a person or a piece of scenery occupies.
struct Disc {
    centre: DVec2,
    radius_m: f64,
}

impl Disc {
    fn overlaps(&self, other: &Self) -> bool {
        self.centre.distance_squared(other.centre) < (self.radius_m + other.radius_m).powi(2)
    }
}

fn sample_spot(floor: &Area, rng: &mut SeededRng) -> DVec2 {
    DVec2::new(rng.uniform(floor.x[0], floor.x[1]), rng.uniform(floor.y[0], floor.y[1]))
}

/// The position of each head of a single walker or a couple, and the side that its companion is on.
fn group(kind: Kind, spot: DVec2, heading_rad: f64, rng: &mut SeededRng) -> Vec<(DVec2, f64)> {
    if kind != Kind::Embrace {
        return vec![(spot, rng.sign())];
    }
    let to_left = DVec2::from_angle(heading_rad).perp() * rng.uniform(0.23, 0.4);
    vec![(spot, 1.0), (spot + to_left, -1.0)]
}

fn footprint(kind: Kind, spot: DVec2, heading_rad: f64, clearance_m: f64) -> Vec<Disc> {
    let ahead = |metres: f64, radius_m| Disc {
        centre: spot + DVec2::from_angle(heading_rad) * metres,
        radius_m,
    };
    match kind {
        Kind::TallPack => vec![ahead(0.0, 0.2), ahead(-0.33, 0.2)],
        Kind::Umbrella => vec![ahead(0.0, 0.42)],
        Kind::Pram => vec![ahead(0.0, 0.2), ahead(0.55, 0.3), ahead(1.05, 0.3)],
        Kind::Cyclist => vec![ahead(-0.5, 0.3), ahead(0.0, 0.3), ahead(0.5, 0.25)],
        _ => vec![ahead(0.0, clearance_m)],
    }
}

fn sample_scenery(floor: &Area, rng: &mut SeededRng, taken: &mut Vec<Disc>) -> Vec<Solid> {
    let mut solids = Vec::new();
    let most = if rng.chance(0.4) { 25.0 } else { 6.0 };
    for _ in 0..rng.uniform_or_zero(0.6, 1.0, most) as usize {
        let (spot, heading_rad) = (sample_spot(floor, rng), rng.angle());
        let length_m = rng.uniform_or_zero(0.15, 0.6, 5.0);
        let (prop, radius_m) = match length_m > 0.0 {
            true if rng.chance(0.6) => (scenery::wall(length_m, rng), 0.25),
            true => (scenery::fence(length_m, rng), 0.1),
            false => (scenery::street_furniture(rng), 0.4),
        };
        let along =
            (0..=(length_m / 0.15) as usize).map(|step| step as f64 * 0.15 - length_m / 2.0);
        taken.extend(along.map(|metres| Disc {
            centre: spot + DVec2::from_angle(heading_rad) * metres,
            radius_m,
        }));
        solids.extend(scenery::stand(prop, spot, heading_rad));
    }
    solids
}
