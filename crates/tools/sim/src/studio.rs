//! Unrelated stills from random cameras, to train a detector that knows no one renderer or site.

use std::sync::Arc;

use glam::DVec2;
use pedway_core::{Area, Camera, Intrinsics, Site};

use crate::body::Body;
use crate::dice::{Dice, Purpose};
use crate::sensor::Sensor;
use crate::simulation::{Figure, RigCamera};
use crate::solid::Solid;
use crate::{Cast, Kind, Moment, Rig, SensorType, TrueHead, scenery};

/// What a studio must never show, so that a detector can be tested on it unseen.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Variety {
    /// Kinds of people to leave out.
    pub without_kinds: Vec<Kind>,
    /// A type of sensor to leave out.
    pub without_sensor: Option<SensorType>,
}

/// One to four random cameras over a small floor.
pub struct Studio {
    site: Site,
    rig: Rig,
    depth_scale: f64,
    variety: Variety,
}

impl Studio {
    /// The `index`-th studio of a seed.
    pub fn new(seed: u64, index: u64, variety: &Variety) -> Self {
        let dice = &mut Dice::new(seed, Purpose::Studio, index);
        let site = draw_site(dice);
        let sensor_type = match (variety.without_sensor, dice.chance(0.6)) {
            (Some(SensorType::TimeOfFlight), _) | (None, true) => SensorType::StructuredLight,
            _ => SensorType::TimeOfFlight,
        };
        let depth_scale = 1.0 + dice.sign() * dice.sometimes(0.4, 0.0, 0.17);
        let floor_darkness = dice.sometimes(0.03, 0.5, 2.0);
        let misplacement_m = dice.sometimes(0.5, 0.0, 0.025);
        let mut sensor =
            Sensor::draw(sensor_type, site.cameras[0].intrinsics.map_or(0.0, |k| k.fx), dice);
        // Several cameras with a wrong scale would disagree by more than any detector can mend.
        let depth_scale = if site.cameras.len() == 1 { depth_scale } else { 1.0 };
        sensor.depth_scale = depth_scale as f32;
        let rig_camera = |listed: &Camera| {
            let mut actual = listed.clone();
            if site.cameras.len() > 1 {
                actual.position = actual.position.map(|value| value + dice.within(misplacement_m));
            }
            let delay_secs = dice.within(misplacement_m / 2.0);
            RigCamera::new(&actual, sensor.clone(), delay_secs, floor_darkness)
                .expect("a studio's cameras have intrinsics")
        };
        let cameras = site.cameras.iter().map(rig_camera).collect();
        Self {
            rig: Rig { cameras, seed: dice.seed() },
            site,
            depth_scale,
            variety: variety.clone(),
        }
    }

    /// The site as its owner would write it, which is slightly off.
    pub fn site(&self) -> &Site {
        &self.site
    }

    /// The cameras as they really hang.
    pub fn rig(&self) -> &Rig {
        &self.rig
    }

    /// A head as the cameras report it, which with a wrong depth scale is not where it is.
    pub fn apparent(&self, head: TrueHead) -> TrueHead {
        let eye = self.site.cameras[0].pose().position_m;
        let seen = eye.lerp([head.x_m, head.y_m, head.height_m].into(), self.depth_scale);
        TrueHead { x_m: seen.x, y_m: seen.y, height_m: seen.z, ..head }
    }

    /// The `index`-th still: from a lone walker to a crush, with or without scenery.
    pub fn still(&self, index: u64) -> Moment {
        let dice = &mut Dice::new(self.rig.seed, Purpose::Still, index);
        let floor = self.site.area.grown(0.3);
        let mut taken = Vec::new();
        let scenery = draw_scenery(&floor, dice, &mut taken);
        // A crush yields ten times the examples of a quiet scene, so it is drawn seldom.
        let density =
            if dice.chance(0.7) { dice.between(0.2, 2.0) } else { dice.between(2.0, 4.5) };
        let wanted = (density * floor.size_m().iter().product::<f64>()).ceil() as usize;
        let (stream_rad, disorder_rad) = (dice.angle(), dice.between(0.1, 2.0));
        // In a real crush, heads come within 0.2 m of each other.
        let elbow_room_m = dice.between(0.11, 0.2);
        let mut figures = Vec::new();
        for _ in 0..wanted * 8 {
            let kind = self.draw_kind(density, dice);
            let (spot, heading_rad) =
                (draw_spot(&floor, dice), dice.normal(stream_rad, disorder_rad));
            let party = party(kind, spot, heading_rad, dice);
            let discs: Vec<_> = party
                .iter()
                .flat_map(|&(spot, _)| footprint(kind, spot, heading_rad, elbow_room_m))
                .collect();
            if figures.len() >= wanted
                || discs.iter().any(|new| taken.iter().any(|old| new.overlaps(old)))
            {
                continue;
            }
            taken.extend(discs);
            for (position, side) in party {
                figures.push(Figure {
                    id: figures.len() as u64,
                    body: Arc::new(Body::draw(kind, side, dice)),
                    position,
                    velocity: DVec2::from_angle(heading_rad) * dice.between(0.0, 1.5),
                    heading_rad,
                    gait_phase_rad: dice.angle(),
                });
            }
        }
        Moment { frame: index, figures, scenery: scenery.into() }
    }

    fn draw_kind(&self, density: f64, dice: &mut Dice) -> Kind {
        Cast::default().draw(dice, |kind| match kind {
            _ if self.variety.without_kinds.contains(&kind) => 0.0,
            _ if kind.needs_room() && density > 2.5 => 0.2,
            Kind::Adult => 0.5,
            Kind::ChildOnShoulders | Kind::Umbrella | Kind::TallPack => 4.0,
            Kind::Child | Kind::RaisedArm | Kind::Pram | Kind::Cyclist => 2.0,
            _ => 1.0,
        })
    }
}

fn draw_site(dice: &mut Dice) -> Site {
    let height_m = dice.between(2.4, 5.0);
    // Half the usual resolution, as the stitcher thins anything finer.
    let (width, height, focal) = match dice.below(16) {
        0 => (160, 120, dice.between(100.0, 145.0)),
        1..=6 => (256, 212, dice.between(150.0, 260.0)),
        _ => (320, 240, dice.between(220.0, 330.0)),
    };
    let (cx, cy) = (width as f64 / 2.0, height as f64 / 2.0);
    let intrinsics =
        Intrinsics { width, height, fx: focal, fy: focal, cx, cy, distortion: [0.0; 5] };
    let view_m = DVec2::new(cx, cy) / focal * (height_m - 1.6).max(1.0) * 2.0;
    let pitch_m = view_m * DVec2::new(dice.between(0.55, 0.95), dice.between(0.55, 0.95));
    let (columns, rows) = [(1, 1), (1, 1), (2, 1), (1, 2), (2, 2), (2, 2)][dice.below(6)];
    let tilt_deg = if dice.chance(0.12) { 20.0 } else { 4.0 };
    let yaw = DVec2::from_angle(dice.sometimes(0.5, 0.0, 6.3));

    let spread_m = pitch_m * DVec2::new(f64::from(columns - 1), f64::from(rows - 1));
    let half_m = ((spread_m + view_m) / 2.0).min(DVec2::splat(2.2));
    let half_m = (yaw.x * half_m).abs() + (yaw.y * DVec2::new(half_m.y, half_m.x)).abs();
    let mut site = Site::new(Area { x: [-half_m.x, half_m.x], y: [-half_m.y, half_m.y] });
    for index in 0..columns * rows {
        let on_grid = pitch_m * DVec2::new(f64::from(index % columns), f64::from(index / columns));
        let position = yaw.rotate(on_grid - spread_m / 2.0).extend(height_m).into();
        let half_turns = dice.below(2) as f64;
        let rotation_deg = [
            dice.within(tilt_deg),
            dice.within(tilt_deg),
            yaw.to_angle().to_degrees() + 180.0 * half_turns,
        ];
        site.cameras.push(Camera::new(format!("cam{index}"), intrinsics, position, rotation_deg));
    }
    site
}

/// Floor that is taken.
struct Disc {
    centre: DVec2,
    radius_m: f64,
}

impl Disc {
    fn overlaps(&self, other: &Self) -> bool {
        self.centre.distance_squared(other.centre) < (self.radius_m + other.radius_m).powi(2)
    }
}

fn draw_spot(floor: &Area, dice: &mut Dice) -> DVec2 {
    DVec2::new(dice.between(floor.x[0], floor.x[1]), dice.between(floor.y[0], floor.y[1]))
}

/// Where each head of a party is, and on which side its companion.
fn party(kind: Kind, spot: DVec2, heading_rad: f64, dice: &mut Dice) -> Vec<(DVec2, f64)> {
    if kind != Kind::Embrace {
        return vec![(spot, dice.sign())];
    }
    let to_left = DVec2::from_angle(heading_rad).perp() * dice.between(0.23, 0.4);
    vec![(spot, 1.0), (spot + to_left, -1.0)]
}

fn footprint(kind: Kind, spot: DVec2, heading_rad: f64, elbow_room_m: f64) -> Vec<Disc> {
    let ahead = |metres: f64, radius_m| Disc {
        centre: spot + DVec2::from_angle(heading_rad) * metres,
        radius_m,
    };
    match kind {
        Kind::TallPack => vec![ahead(0.0, 0.2), ahead(-0.33, 0.2)],
        Kind::Umbrella => vec![ahead(0.0, 0.42)],
        Kind::Pram => vec![ahead(0.0, 0.2), ahead(0.55, 0.3), ahead(1.05, 0.3)],
        Kind::Cyclist => vec![ahead(-0.5, 0.3), ahead(0.0, 0.3), ahead(0.5, 0.25)],
        _ => vec![ahead(0.0, elbow_room_m)],
    }
}

fn draw_scenery(floor: &Area, dice: &mut Dice, taken: &mut Vec<Disc>) -> Vec<Solid> {
    let mut solids = Vec::new();
    let most = if dice.chance(0.4) { 25.0 } else { 6.0 };
    for _ in 0..dice.sometimes(0.6, 1.0, most) as usize {
        let (spot, heading_rad) = (draw_spot(floor, dice), dice.angle());
        let length_m = dice.sometimes(0.15, 0.6, 5.0);
        let (prop, radius_m) = match length_m > 0.0 {
            true if dice.chance(0.6) => (scenery::wall(length_m, dice), 0.25),
            true => (scenery::fence(length_m, dice), 0.1),
            false => (scenery::street_furniture(dice), 0.4),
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
