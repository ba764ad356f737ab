//! Domain randomisation: unrelated scenes under random cameras, to train a detector that depends on
//! no one renderer or site.

use std::sync::Arc;

use glam::DVec2;
use pedway_core::{Area, Camera, Site};

use crate::body::Body;
use crate::random_site::sample_site;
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
        let (site, range_m) = sample_site(rng);
        let sensor_types =
            [SensorType::StructuredLight, SensorType::TimeOfFlight, SensorType::Stereo];
        let allowed = sensor_types.map(|it| (it, f64::from(held_out.without_sensor != Some(it))));
        let sensor_type = rng.weighted(allowed.into_iter()).unwrap_or_default();
        let depth_scale = 1.0 + rng.sign() * rng.uniform_or_zero(0.4, 0.0, 0.17);
        let floor_dropout = rng.uniform_or_zero(0.03, 0.5, 2.0);
        let misplacement_m = rng.uniform_or_zero(0.5, 0.0, 0.025);
        let mut sensor = Sensor::sample(
            sensor_type,
            site.cameras[0].intrinsics.map_or(0.0, |k| k.fx),
            range_m,
            rng,
        );
        if rng.chance(0.06) {
            // The tallest heads are too near, and lose their tops.
            sensor.min_range_m = (site.cameras[0].position[2] - rng.uniform(1.7, 1.9)) as f32;
            sensor.clips = site.cameras[0].rotation_deg[0] < 5.0 && rng.chance(0.6);
            sensor.min_range_m =
                if sensor.clips { sensor.min_range_m } else { sensor.min_range_m.min(0.6) };
        }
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
        let density = if rng.chance(0.8) { rng.uniform(0.4, 2.2) } else { rng.uniform(2.0, 4.5) };
        let wanted = (density * floor.size_m().iter().product::<f64>()).ceil() as usize;
        let (stream_rad, disorder_rad) = (rng.angle(), rng.uniform(0.1, 2.0));
        // In a real crush, heads come within 0.2 m of each other.
        let clearance_m =
            if density > 2.2 { rng.uniform(0.12, 0.2) } else { rng.uniform(0.15, 0.25) };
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
                    body: Arc::new(Body::sample_with(
                        kind,
                        &self.sample_extras(kind, density, rng),
                        side,
                        rng,
                    )),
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

    /// The things that are most easily taken for heads come on every kind of body, and together.
    fn sample_extras(&self, kind: Kind, density: f64, rng: &mut SeededRng) -> Vec<Kind> {
        let shares =
            [(Kind::Backpack, 0.2), (Kind::RaisedArm, 0.08), (Kind::Hood, 0.05), (Kind::Hat, 0.05)];
        let is_allowed = |extra| {
            extra != kind && !kind.needs_room() && !self.held_out.without_kinds.contains(&extra)
        };
        let drawn = shares.into_iter().filter(|&(extra, share)| {
            rng.chance(share / (density / 2.0).max(1.0)) && is_allowed(extra)
        });
        drawn.map(|(extra, _)| extra).collect()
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
    let floor_m2: f64 = floor.size_m().iter().product();
    let most = 1.0 + floor_m2 * if rng.chance(0.3) { 1.2 } else { 0.3 };
    for _ in 0..rng.uniform_or_zero(0.5, 1.0, most) as usize {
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
