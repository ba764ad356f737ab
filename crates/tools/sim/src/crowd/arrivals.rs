//! Who comes next: groups of one to three, which enter when there is room.

use glam::DVec2;

use super::agent::Agent;
use crate::rng::{Purpose, SeededRng};
use crate::{Kind, KindMix};

/// People appear and vanish this far outside the area, where no camera sees their head.
pub(super) const SPAWN_MARGIN_M: f64 = 2.0;

/// The source of a crowd's people.
#[derive(Clone)]
pub(super) struct Arrivals {
    pub(super) counterflow_share: f64,
    pub(super) mix: KindMix,
    pub(super) rng: SeededRng,
    next_id: u64,
    /// People who have arrived but not yet found room to enter.
    waiting: f64,
}

/// People who walk side by side.
pub(super) struct Group {
    first: Kind,
    pub(super) size: usize,
    spacing_m: f64,
    pub(super) speed_mps: f64,
    /// This is +1 with the flow, and -1 against it.
    pub(super) direction: f64,
}

impl Group {
    /// How far a member is from the middle of the group, to the left of the flow.
    pub(super) fn beside_m(&self, index: usize) -> f64 {
        (index as f64 - (self.size - 1) as f64 / 2.0) * self.spacing_m
    }
}

impl Arrivals {
    pub(super) fn new(seed: u64, counterflow_share: f64) -> Self {
        let rng = SeededRng::new(seed, Purpose::Crowd, 0);
        Self { counterflow_share, mix: KindMix::default(), rng, next_id: 0, waiting: 0.0 }
    }

    /// Lets about `expected` people arrive, and adds to `agents` the groups that find room.
    pub(super) fn admit<Way>(
        &mut self,
        agents: &mut Vec<Agent<Way>>,
        expected: f64,
        most_waiting: f64,
        sample: impl Fn(&mut Self) -> Vec<Agent<Way>>,
    ) {
        let arrived = expected * self.rng.uniform(0.0, 2.0);
        self.waiting = (self.waiting + arrived).min(most_waiting.max(1.0));
        for _ in 0..self.waiting as usize {
            let group = sample(self);
            let is_clear =
                |new: &Agent<Way>| agents.iter().all(|old| new.gap_from(old).length() > 0.55);
            if self.waiting >= 1.0 && group.iter().all(is_clear) {
                self.waiting -= group.len() as f64;
                self.next_id += group.len() as u64;
                agents.extend(group);
            }
        }
    }

    pub(super) fn sample_group(&mut self, mean_speed_mps: f64) -> Group {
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
        Group { first, size, spacing_m, speed_mps, direction }
    }

    /// Draws the `index`-th member of a group, who starts at `position` along `heading`.
    pub(super) fn sample_member<Way>(
        &mut self,
        group: &Group,
        index: usize,
        [position, heading]: [DVec2; 2],
        way: Way,
    ) -> Agent<Way> {
        let rng = &mut self.rng;
        let kind = match index == 0 || group.first == Kind::Embrace {
            true => group.first,
            false => self.mix.sample(rng, |kind| f64::from(!kind.needs_room())),
        };
        Agent {
            id: self.next_id + index as u64,
            group: self.next_id,
            kind,
            side: match group.size {
                1 => rng.sign(),
                _ => -group.beside_m(index).signum() * group.direction,
            },
            position,
            velocity: heading * group.speed_mps,
            speed_mps: group.speed_mps,
            sway_phase_rad: rng.angle(),
            way,
        }
    }
}
