//! A generated crowd, moved by a social force model: groups arrive, choose a route, veer towards it
//! and avoid each other.

use glam::DVec2;
use pedway_core::Site;

use crate::layout::{PILLAR_RADIUS_M, Walkway};
use crate::rng::{Purpose, SeededRng};
use crate::{Kind, KindMix, Motion, Walker};

/// People appear and vanish this far outside the area, where no camera sees their head.
const SPAWN_MARGIN_M: f64 = 2.0;
/// Free walking speed and its loss with density, near what was measured at Glow.
const FREE_SPEED_MPS: f64 = 1.05;
const SLOWING_PER_DENSITY: f64 = 0.2;
/// The longest step of the avoidance rules that stays stable.
const MAX_STEP_SECS: f64 = 0.04;
/// Nobody steers round someone farther off.
const AVOIDANCE_RANGE_M: f64 = 1.6;

/// An endless crowd for any site. Most people enter on the first route's side, so that many who
/// take another must cross the area to reach it.
#[derive(Clone)]
pub struct Crowd {
    walkway: Walkway,
    /// The mean number of people on the whole walkway.
    mean_people: f64,
    /// The share of groups that do not take the first route.
    others_share: f64,
    frame_secs: f64,
    counterflow_share: f64,
    mix: KindMix,
    rng: SeededRng,
    agents: Vec<Agent>,
    next_id: u64,
    /// People who have arrived but not yet found room to enter.
    waiting: f64,
    elapsed_secs: f64,
}

/// One simulated person. Positions and velocities are in the walkway's frame.
#[derive(Clone)]
struct Agent {
    id: u64,
    group: u64,
    kind: Kind,
    side: f64,
    position: DVec2,
    velocity: DVec2,
    speed_mps: f64,
    /// This is +1 with the flow, and -1 against it.
    direction: f64,
    /// Where, in y, they mean to cross the upstream and the downstream side.
    lane_m: [f64; 2],
    /// The exponent of the veer: above 1 they veer late, and below 1 early.
    lateness: f64,
    sway_phase_rad: f64,
}

impl Crowd {
    /// People keep apart as they enter, so a crowd gets no denser than about this.
    pub const MAX_PER_M2: f64 = 3.0;

    /// A crowd with about `mean_people` in the area, 3% of them against the flow.
    pub fn new(site: &Site, mean_people: f64, seed: u64) -> Self {
        // With a slanting flow the walkway is the larger, and holds more at the same density.
        let walkway = Walkway::of(site);
        let area_m2: f64 = site.area.size_m().iter().product();
        Self {
            mean_people: mean_people * (4.0 * walkway.half_size_m.element_product() / area_m2),
            others_share: (0.02 * mean_people).clamp(0.1, 0.5),
            walkway,
            frame_secs: 1.0 / site.fps,
            counterflow_share: 0.03,
            mix: KindMix::default(),
            rng: SeededRng::new(seed, Purpose::Crowd, 0),
            agents: Vec::new(),
            next_id: 0,
            waiting: 0.0,
            elapsed_secs: 0.0,
        }
    }

    /// Sets the share of groups that walk against the flow.
    #[must_use]
    pub fn with_counterflow(self, counterflow_share: f64) -> Self {
        Self { counterflow_share, ..self }
    }

    /// Sets the share of each kind of person.
    #[must_use]
    pub fn with_mix(self, mix: KindMix) -> Self {
        Self { mix, ..self }
    }

    /// The earlier name of [`Self::with_mix`].
    #[must_use]
    pub fn with_cast(self, mix: KindMix) -> Self {
        self.with_mix(mix)
    }

    fn mean_speed_mps(&self) -> f64 {
        let density = self.mean_people / (4.0 * self.walkway.half_size_m.element_product());
        (FREE_SPEED_MPS - SLOWING_PER_DENSITY * density).max(0.4)
    }

    fn advance(&mut self, secs: f64) {
        let steps = (secs / MAX_STEP_SECS).ceil();
        for _ in 0..steps as usize {
            self.admit(secs / steps);
            self.walk(secs / steps);
        }
        self.elapsed_secs += secs;
    }

    fn admit(&mut self, secs: f64) {
        // Veering and avoiding make the way through about this much slower than a straight one.
        const DETOUR: f64 = 1.12;
        let crossing_secs = DETOUR * 2.0 * self.walkway.half_size_m.x / self.mean_speed_mps();
        // Where people jam, fewer come, so that the count stays near its mean.
        let is_inside = |agent: &&Agent| agent.position.x.abs() < self.walkway.half_size_m.x;
        let inside = self.agents.iter().filter(is_inside).count() as f64;
        let restraint = (self.mean_people / inside.max(1.0)).clamp(0.4, 1.0).powi(2);
        let arrivals =
            restraint * self.mean_people / crossing_secs * secs * self.rng.uniform(0.0, 2.0);
        self.waiting = (self.waiting + arrivals).min(self.mean_people.max(1.0));
        for _ in 0..self.waiting as usize {
            let group = self.sample_group();
            let is_clear =
                |new: &Agent| self.agents.iter().all(|old| new.gap_from(old).length() > 0.55);
            if self.waiting >= 1.0 && group.iter().all(is_clear) {
                self.waiting -= group.len() as f64;
                self.next_id += group.len() as u64;
                self.agents.extend(group);
            }
        }
    }

    fn sample_group(&mut self) -> Vec<Agent> {
        let mean_speed_mps = self.mean_speed_mps();
        let lane_m = self.sample_lane();
        let rng = &mut self.rng;
        let first = self.mix.sample(rng, |_| 1.0);
        let (size, spacing_m) = match first {
            Kind::Embrace => (2, rng.uniform(0.3, 0.38)),
            _ if first.needs_room() => (1, 0.0),
            _ => (
                1 + usize::from(rng.chance(0.45)) + usize::from(rng.chance(0.15)),
                rng.uniform(0.52, 0.7),
            ),
        };
        let speed_mps = match first {
            Kind::Cyclist => rng.uniform(2.0, 3.5),
            _ => rng.normal(mean_speed_mps, 0.15).max(0.3),
        };
        let direction = if rng.chance(self.counterflow_share) { -1.0 } else { 1.0 };
        let lateness = rng.uniform(0.7, 1.4);
        let start_m = -direction * (self.walkway.half_size_m.x + SPAWN_MARGIN_M);
        let agent = |index: usize| {
            let beside_m = (index as f64 - (size - 1) as f64 / 2.0) * spacing_m;
            let kind = match index == 0 || first == Kind::Embrace {
                true => first,
                false => self.mix.sample(rng, |kind| f64::from(!kind.needs_room())),
            };
            let mut agent = Agent {
                id: self.next_id + index as u64,
                group: self.next_id,
                kind,
                side: if size > 1 { -beside_m.signum() * direction } else { rng.sign() },
                position: DVec2::ZERO,
                velocity: DVec2::X * direction * speed_mps,
                speed_mps,
                direction,
                lane_m: lane_m.map(|y_m| y_m + beside_m),
                lateness,
                sway_phase_rad: rng.angle(),
            };
            agent.position = agent.lane_at(start_m, self.walkway.half_size_m.x);
            agent
        };
        (0..size).map(agent).collect()
    }

    fn sample_lane(&mut self) -> [f64; 2] {
        let Walkway { exits, half_size_m, .. } = &self.walkway;
        let rng = &mut self.rng;
        let takes_other = exits.len() > 1 && rng.chance(self.others_share);
        let route = if takes_other { 1 + rng.index_below(exits.len() - 1) } else { 0 };
        let [low, high] = exits[route];
        let clearance_m = ((high - low) / 4.0).min(0.65);
        let exit_m = rng.uniform(low + clearance_m, high - clearance_m);
        let towards_first = ((exits[0][0] + exits[0][1]) / 2.0 - exit_m).signum();
        let veer_m = match takes_other {
            true => towards_first * rng.uniform(0.0, 1.6 * half_size_m.x.min(2.0)),
            false => rng.normal(0.0, 0.55),
        };
        let widest_m = (half_size_m.y - 0.3).max(0.0);
        [(exit_m + veer_m).clamp(-widest_m, widest_m), exit_m]
    }

    fn walk(&mut self, secs: f64) {
        const REACTION_SECS: f64 = 0.45;
        let half_length_m = self.walkway.half_size_m.x;
        let pillar = self.walkway.pillar_m();
        let force_on = |agent: &Agent| {
            let near = |other: &&Agent| {
                other.position.distance_squared(agent.position) < AVOIDANCE_RANGE_M.powi(2)
            };
            let others = self.agents.iter().filter(near).filter(|other| other.id != agent.id);
            let off_pillar = pillar.map_or(DVec2::ZERO, |pillar| {
                repulsion(agent.position - pillar, PILLAR_RADIUS_M + 0.35)
            });
            others.map(|other| agent.force_from(other)).sum::<DVec2>() + off_pillar
        };
        let forces: Vec<_> = self.agents.iter().map(force_on).collect();
        for (agent, force) in self.agents.iter_mut().zip(forces) {
            let goal = agent.lane_at(agent.position.x + agent.direction * 0.9, half_length_m);
            let wanted = (goal - agent.position).normalize() * agent.speed_mps;
            agent.velocity += ((wanted - agent.velocity) / REACTION_SECS + force) * secs;
            agent.velocity = agent.velocity.clamp_length_max(agent.speed_mps * 1.4);
            agent.position += agent.velocity * secs;
            agent.sway_phase_rad += 4.6 * agent.velocity.length() * secs;
        }
        self.agents
            .retain(|agent| agent.position.x * agent.direction < half_length_m + SPAWN_MARGIN_M);
    }
}

/// Acceleration away from something at `-gap`, which grows steeply inside `comfort_m`.
fn repulsion(gap: DVec2, comfort_m: f64) -> DVec2 {
    gap.normalize_or_zero() * (2.0 * ((comfort_m - gap.length()) / 0.09).exp()).min(20.0)
}

impl Agent {
    fn lane_at(&self, x_m: f64, half_length_m: f64) -> DVec2 {
        let progress = 0.5 + x_m / (2.0 * half_length_m);
        let veered =
            if progress > 0.0 { progress.min(1.2).powf(self.lateness) } else { progress.max(-0.4) };
        DVec2::new(x_m, self.lane_m[0] + (self.lane_m[1] - self.lane_m[0]) * veered)
    }

    /// The shortest way from `other` to this agent, counting what either pushes or rides.
    fn gap_from(&self, other: &Self) -> DVec2 {
        let nose = |agent: &Self, target: DVec2| {
            let length_m = if matches!(agent.kind, Kind::Pram | Kind::Cyclist) { 1.1 } else { 0.0 };
            let forward = agent.velocity.normalize_or_zero();
            agent.position + forward * (target - agent.position).dot(forward).clamp(0.0, length_m)
        };
        nose(self, other.position) - nose(other, self.position)
    }

    fn force_from(&self, other: &Self) -> DVec2 {
        let gap = self.gap_from(other);
        if self.group == other.group {
            let comfort_m = if self.kind == Kind::Embrace { 0.2 } else { 0.4 };
            return repulsion(gap, comfort_m) - gap.clamp_length_max(0.5) * 0.5;
        }
        let umbrellas = [self, other].iter().filter(|agent| agent.kind == Kind::Umbrella).count();
        let comfort_m = 0.5 + 0.22 * umbrellas as f64;
        // People also step aside from where the other is about to be.
        let soon = gap + (self.velocity - other.velocity) * 0.4;
        repulsion(gap, comfort_m)
            + repulsion(soon, comfort_m).clamp_length_max(2.5) * DVec2::new(0.3, 1.0)
    }
}

impl Motion for Crowd {
    fn step(&mut self) -> Option<Vec<Walker>> {
        const HEAD_SWAY_M: f64 = 0.018;
        // The first frame already shows a full crowd.
        let fill_secs = 3.0 * (self.walkway.half_size_m.x + SPAWN_MARGIN_M) / self.mean_speed_mps();
        self.advance(if self.elapsed_secs == 0.0 { fill_secs } else { self.frame_secs });
        let walker = |agent: &Agent| {
            let sway = agent.velocity.normalize_or_zero().perp()
                * HEAD_SWAY_M
                * agent.sway_phase_rad.sin();
            Walker {
                id: agent.id,
                position_m: self.walkway.world_point(agent.position + sway).into(),
                velocity_mps: self.walkway.world_vector(agent.velocity).into(),
                kind: agent.kind,
                side: agent.side,
            }
        };
        Some(self.agents.iter().map(walker).collect())
    }
}
