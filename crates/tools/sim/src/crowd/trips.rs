//! The traffic of a site that is not one-way: people walk from every door to every other.

use glam::DVec2;
use pedway_core::{Area, Site};

use super::agent::{Agent, mean_speed_mps, repulsion};
use super::arrivals::{Arrivals, SPAWN_MARGIN_M};
use super::itinerary::Itinerary;
use crate::doors::{Door, length_axis};
use crate::rng::SeededRng;
use crate::{Kind, Walker};

/// Curves and avoiding make a trip about this much slower than a straight one.
const DETOUR: f64 = 1.15;
/// A door draws people by its width, up to twice this.
const BUSIEST_HALF_WIDTH_M: f64 = 1.5;
/// However hard they are pushed, two heads come no closer, except in an embrace.
const BODY_M: f64 = 0.36;

/// People between doors. Positions and velocities are the world's.
#[derive(Clone)]
pub(super) struct Trips {
    area: Area,
    /// Every two doors, in the order of the flow, and their share of the traffic.
    pairs: Vec<([Door; 2], f64)>,
    forward: DVec2,
    mean_people: f64,
    mean_speed_mps: f64,
    /// The mean time that a trip spends in the area.
    trip_secs: f64,
    /// The factor on arrivals that has been found to hold the count at its mean.
    correction: f64,
    elapsed_secs: f64,
    agents: Vec<Agent<Itinerary>>,
}

impl Trips {
    pub(super) fn new(site: &Site, mean_people: f64) -> Self {
        let lengthwise = DVec2::AXES[length_axis(site)];
        let forward = site.flow.map_or(lengthwise, |flow| DVec2::from(flow.direction).normalize());
        let mut doors = Door::all_of(site);
        doors.sort_by(|a, b| a.middle.dot(forward).total_cmp(&b.middle.dot(forward)));
        let draw = |door: Door| door.half_width_m.clamp(0.3, BUSIEST_HALF_WIDTH_M);
        let mut pairs = Vec::new();
        for (index, &to) in doors.iter().enumerate() {
            pairs.extend(doors[..index].iter().map(|&from| ([from, to], draw(from) * draw(to))));
        }
        let total: f64 = pairs.iter().map(|(_, weight)| weight).sum();
        pairs.iter_mut().for_each(|(_, weight)| *weight /= total);
        let trip_m: f64 =
            pairs.iter().map(|([from, to], share)| share * from.middle.distance(to.middle)).sum();
        let mean_speed_mps =
            mean_speed_mps(mean_people / site.area.size_m().iter().product::<f64>());
        Self {
            area: site.area,
            pairs,
            forward,
            mean_people,
            mean_speed_mps,
            trip_secs: DETOUR * trip_m.max(0.1) / mean_speed_mps,
            correction: 1.0,
            elapsed_secs: 0.0,
            agents: Vec::new(),
        }
    }

    /// The time in which an empty area fills.
    pub(super) fn fill_secs(&self) -> f64 {
        2.0 * (self.trip_secs + SPAWN_MARGIN_M / self.mean_speed_mps)
    }

    pub(super) fn advance(&mut self, arrivals: &mut Arrivals, secs: f64) {
        self.admit(arrivals, secs);
        self.walk(secs);
        self.elapsed_secs += secs;
    }

    pub(super) fn walkers(&self) -> Vec<Walker> {
        self.agents.iter().map(Agent::walker).collect()
    }

    fn admit(&mut self, arrivals: &mut Arrivals, secs: f64) {
        let is_inside = |it: &&Agent<_>| self.area.contains(it.position.x, it.position.y);
        let inside = self.agents.iter().filter(is_inside).count() as f64;
        if self.elapsed_secs > self.fill_secs() && self.mean_people > 0.0 {
            // The correction is slow beside a trip, or the count would swing.
            let change = (1.0 - inside / self.mean_people) * secs / (2.0 * self.fill_secs());
            self.correction = (self.correction + change).clamp(0.3, 2.0);
        }
        // Where people jam, in the area or at its doors, fewer come until it has cleared.
        let at_doors = 2.0 * SPAWN_MARGIN_M / self.mean_speed_mps / self.trip_secs;
        let usual = self.mean_people * (1.0 + at_doors);
        let excess = (inside - self.mean_people).max(self.agents.len() as f64 - usual);
        let restraint = (1.0 - excess / (0.5 * self.mean_people + 3.0)).clamp(0.0, 1.0);
        let expected = restraint * self.correction * self.mean_people / self.trip_secs * secs;
        let mut agents = std::mem::take(&mut self.agents);
        let most_waiting = (0.2 * self.mean_people).max(2.0);
        arrivals.admit(&mut agents, expected, most_waiting, |it| self.sample_group(it));
        self.agents = agents;
    }

    fn sample_group(&self, arrivals: &mut Arrivals) -> Vec<Agent<Itinerary>> {
        let mut group = arrivals.sample_group(self.mean_speed_mps);
        let rng = &mut arrivals.rng;
        let [from, to] = rng.weighted(self.pairs.iter().copied()).unwrap_or(self.pairs[0].0);
        // A trip straight across the flow is neither with it nor against it.
        let is_across = (to.middle - from.middle).normalize_or_zero().dot(self.forward) < 0.05;
        let is_reversed = if is_across { rng.chance(0.5) } else { group.direction < 0.0 };
        let [origin, destination] = if is_reversed { [to, from] } else { [from, to] };

        // No more walk abreast than fit through both doors.
        let room_m = origin.half_width_m.min(destination.half_width_m) - 0.4;
        while group.size > 1 && group.beside_m(0).abs() > room_m {
            group.size -= 1;
        }
        let straight = (destination.middle - origin.middle).normalize_or(self.forward);
        let headings = [-origin.outward, destination.outward].map(|it| it.normalize_or(straight));
        let [entry, exit] = [(origin, headings[0]), (destination, headings[1])]
            .map(|(door, heading)| sample_spot(&door, heading, group.beside_m(0).abs(), rng));
        let member = |index: usize| {
            let [entry_aside, exit_aside] =
                headings.map(|heading| heading.perp() * group.beside_m(index) * group.direction);
            let start = entry + entry_aside + origin.outward * SPAWN_MARGIN_M;
            let exit =
                if destination.is_in_mid_floor() { destination.middle } else { exit + exit_aside };
            let itinerary = Itinerary::new(origin, destination, exit);
            arrivals.sample_member(&group, index, [start, headings[0]], itinerary)
        };
        (0..group.size).map(member).collect()
    }

    fn walk(&mut self, secs: f64) {
        let steer = |agent: &Agent<Itinerary>| {
            let heading = agent.way.heading(agent.position);
            let foresee = |gap, velocity, comfort_m| sidestep(heading, gap, velocity, comfort_m);
            let off_walls = wall_force(agent.position, agent.way.room(self.area));
            (heading, agent.force_among(&self.agents, foresee) + off_walls)
        };
        let steering: Vec<_> = self.agents.iter().map(steer).collect();
        for (agent, (heading, force)) in self.agents.iter_mut().zip(steering) {
            agent.walk(heading, force, secs);
        }
        self.separate();
        self.agents.retain_mut(|agent| {
            let [low, high] = agent.way.room(self.area);
            agent.position = agent.position.clamp(low, high);
            agent.way.progress(agent.position, self.area)
        });
    }

    /// Moves apart the bodies that overlap, since no force stops two who meet head on at speed.
    fn separate(&mut self) {
        for next in 1..self.agents.len() {
            let (earlier, [agent, ..]) = self.agents.split_at_mut(next) else { continue };
            for other in earlier {
                let gap = agent.position - other.position;
                let is_embrace = agent.group == other.group && agent.kind == Kind::Embrace;
                if gap.length_squared() < BODY_M.powi(2) && !is_embrace {
                    let shift = gap.normalize_or(DVec2::X) * (BODY_M - gap.length()) / 2.0;
                    agent.position += shift;
                    other.position -= shift;
                }
            }
        }
    }
}

/// Draws where a group passes a door. Most keep to their right, and in a narrow door all do.
fn sample_spot(door: &Door, heading: DVec2, group_half_width_m: f64, rng: &mut SeededRng) -> DVec2 {
    let reach_m = (door.half_width_m - 0.25 - group_half_width_m).max(0.0);
    let leftmost_m = (reach_m - 1.0).max(-0.7 * reach_m);
    door.middle + heading.perp() * rng.uniform(-reach_m, leftmost_m)
}

/// Acceleration across `heading`, away from where someone at `-gap` will be when they are nearest.
fn sidestep(heading: DVec2, gap: DVec2, velocity: DVec2, comfort_m: f64) -> DVec2 {
    const HORIZON_SECS: f64 = 1.5;
    if gap.dot(heading) > 0.0 {
        return DVec2::ZERO;
    }
    let secs = (-gap.dot(velocity) / velocity.length_squared().max(1e-6)).clamp(0.0, HORIZON_SECS);
    let (nearest, left) = (gap + velocity * secs, heading.perp());
    // Two who meet head on both go to their right.
    let aside = if nearest.dot(left) > 0.1 { left } else { -left };
    aside * repulsion(nearest, comfort_m).length().min(2.0)
}

fn wall_force(position: DVec2, [low, high]: [DVec2; 2]) -> DVec2 {
    let push = |gap: DVec2| (-gap / 0.08).exp().min(DVec2::ONE) * 1.5;
    push(position - low) - push(high - position)
}
