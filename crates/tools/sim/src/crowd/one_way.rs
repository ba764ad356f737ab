//! The traffic of a one-way site: people follow the flow, and veer towards their route.

use glam::DVec2;
use pedway_core::Site;

use super::agent::{Agent, mean_speed_mps, repulsion};
use super::arrivals::{Arrivals, SPAWN_MARGIN_M};
use crate::Walker;
use crate::layout::{PILLAR_RADIUS_M, Walkway};
use crate::rng::SeededRng;

/// People on a walkway. Positions and velocities are in the walkway's frame.
#[derive(Clone)]
pub(super) struct OneWay {
    walkway: Walkway,
    /// The mean number of people on the whole walkway.
    mean_people: f64,
    /// The share of groups that do not take the first route.
    others_share: f64,
    agents: Vec<Agent<Lane>>,
}

#[derive(Clone, Copy)]
struct Lane {
    /// This is +1 with the flow, and -1 against it.
    direction: f64,
    /// Where, in y, they mean to cross the upstream and the downstream side.
    ends_m: [f64; 2],
    /// The exponent of the veer: above 1 they veer late, and below 1 early.
    lateness: f64,
}

impl OneWay {
    pub(super) fn new(site: &Site, mean_people: f64) -> Self {
        // With a slanting flow the walkway is the larger, and holds more at the same density.
        let walkway = Walkway::of(site);
        let area_m2: f64 = site.area.size_m().iter().product();
        Self {
            mean_people: mean_people * (4.0 * walkway.half_size_m.element_product() / area_m2),
            others_share: (0.02 * mean_people).clamp(0.1, 0.5),
            walkway,
            agents: Vec::new(),
        }
    }

    /// The time in which an empty walkway fills.
    pub(super) fn fill_secs(&self) -> f64 {
        3.0 * (self.walkway.half_size_m.x + SPAWN_MARGIN_M) / self.mean_speed_mps()
    }

    pub(super) fn advance(&mut self, arrivals: &mut Arrivals, secs: f64) {
        self.admit(arrivals, secs);
        self.walk(secs);
    }

    pub(super) fn walkers(&self) -> Vec<Walker> {
        let in_world = |walker: Walker| Walker {
            position_m: self.walkway.world_point(walker.position_m.into()).into(),
            velocity_mps: self.walkway.world_vector(walker.velocity_mps.into()).into(),
            ..walker
        };
        self.agents.iter().map(Agent::walker).map(in_world).collect()
    }

    fn mean_speed_mps(&self) -> f64 {
        mean_speed_mps(self.mean_people / (4.0 * self.walkway.half_size_m.element_product()))
    }

    fn admit(&mut self, arrivals: &mut Arrivals, secs: f64) {
        // Veering and avoiding make the way through about this much slower than a straight one.
        const DETOUR: f64 = 1.12;
        let half_length_m = self.walkway.half_size_m.x;
        let crossing_secs = DETOUR * 2.0 * half_length_m / self.mean_speed_mps();
        // Where people jam, fewer come, so that the count stays near its mean.
        let inside = self.agents.iter().filter(|it| it.position.x.abs() < half_length_m).count();
        let restraint = (self.mean_people / (inside as f64).max(1.0)).clamp(0.4, 1.0).powi(2);
        let expected = restraint * self.mean_people / crossing_secs * secs;
        let mut agents = std::mem::take(&mut self.agents);
        arrivals.admit(&mut agents, expected, self.mean_people, |it| self.sample_group(it));
        self.agents = agents;
    }

    fn sample_group(&self, arrivals: &mut Arrivals) -> Vec<Agent<Lane>> {
        let ends_m = self.sample_lane(&mut arrivals.rng);
        let group = arrivals.sample_group(self.mean_speed_mps());
        let (direction, lateness) = (group.direction, arrivals.rng.uniform(0.7, 1.4));
        let half_length_m = self.walkway.half_size_m.x;
        let member = |index: usize| {
            let ends_m = ends_m.map(|y_m| y_m + group.beside_m(index));
            let lane = Lane { direction, ends_m, lateness };
            let start = lane.at(-direction * (half_length_m + SPAWN_MARGIN_M), half_length_m);
            arrivals.sample_member(&group, index, [start, DVec2::X * direction], lane)
        };
        (0..group.size).map(member).collect()
    }

    fn sample_lane(&self, rng: &mut SeededRng) -> [f64; 2] {
        let Walkway { exits, half_size_m, .. } = &self.walkway;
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
        let half_length_m = self.walkway.half_size_m.x;
        let pillar = self.walkway.pillar_m();
        // People step aside from where the other is about to be.
        let foresee = |gap: DVec2, velocity: DVec2, comfort_m| {
            repulsion(gap + velocity * 0.4, comfort_m).clamp_length_max(2.5) * DVec2::new(0.3, 1.0)
        };
        let force_on = |agent: &Agent<Lane>| {
            let off_pillar = pillar.map_or(DVec2::ZERO, |pillar| {
                repulsion(agent.position - pillar, PILLAR_RADIUS_M + 0.35)
            });
            agent.force_among(&self.agents, foresee) + off_pillar
        };
        let forces: Vec<_> = self.agents.iter().map(force_on).collect();
        for (agent, force) in self.agents.iter_mut().zip(forces) {
            let goal = agent.way.at(agent.position.x + agent.way.direction * 0.9, half_length_m);
            agent.walk((goal - agent.position).normalize(), force, secs);
        }
        self.agents.retain(|it| it.position.x * it.way.direction < half_length_m + SPAWN_MARGIN_M);
    }
}

impl Lane {
    fn at(&self, x_m: f64, half_length_m: f64) -> DVec2 {
        let progress = 0.5 + x_m / (2.0 * half_length_m);
        let veered =
            if progress > 0.0 { progress.min(1.2).powf(self.lateness) } else { progress.max(-0.4) };
        DVec2::new(x_m, self.ends_m[0] + (self.ends_m[1] - self.ends_m[0]) * veered)
    }
}
