//! One simulated person: how they step, and how they keep clear of others.

use glam::DVec2;

use crate::{Kind, Walker};

/// Nobody steers round someone farther off.
const AVOIDANCE_RANGE_M: f64 = 1.6;

/// One simulated person, with the way that they mean to go.
#[derive(Clone)]
pub(super) struct Agent<Way> {
    pub(super) id: u64,
    pub(super) group: u64,
    pub(super) kind: Kind,
    pub(super) side: f64,
    pub(super) position: DVec2,
    pub(super) velocity: DVec2,
    pub(super) speed_mps: f64,
    pub(super) sway_phase_rad: f64,
    pub(super) way: Way,
}

/// The mean walking speed at a density, near what was measured at Glow.
pub(super) fn mean_speed_mps(people_per_m2: f64) -> f64 {
    const FREE_SPEED_MPS: f64 = 1.05;
    const SLOWING_PER_DENSITY: f64 = 0.2;
    (FREE_SPEED_MPS - SLOWING_PER_DENSITY * people_per_m2).max(0.4)
}

/// Acceleration away from something at `-gap`, which grows steeply inside `comfort_m`.
pub(super) fn repulsion(gap: DVec2, comfort_m: f64) -> DVec2 {
    gap.normalize_or_zero() * (2.0 * ((comfort_m - gap.length()) / 0.09).exp()).min(20.0)
}

impl<Way> Agent<Way> {
    /// The shortest way from `other` to this agent, counting what either pushes or rides.
    pub(super) fn gap_from(&self, other: &Self) -> DVec2 {
        let nose = |agent: &Self, target: DVec2| {
            let length_m = if matches!(agent.kind, Kind::Pram | Kind::Cyclist) { 1.1 } else { 0.0 };
            let forward = agent.velocity.normalize_or_zero();
            agent.position + forward * (target - agent.position).dot(forward).clamp(0.0, length_m)
        };
        nose(self, other.position) - nose(other, self.position)
    }

    /// The push of everyone near. `foresee` gives the step aside from a stranger, by the gap from
    /// them, the velocity relative to them and the gap that is comfortable.
    pub(super) fn force_among(
        &self,
        agents: &[Self],
        foresee: impl Fn(DVec2, DVec2, f64) -> DVec2,
    ) -> DVec2 {
        let is_near = |other: &&Self| {
            other.position.distance_squared(self.position) < AVOIDANCE_RANGE_M.powi(2)
        };
        let force_from = |other: &Self| {
            let gap = self.gap_from(other);
            if self.group == other.group {
                let comfort_m = if self.kind == Kind::Embrace { 0.2 } else { 0.4 };
                return repulsion(gap, comfort_m) - gap.clamp_length_max(0.5) * 0.5;
            }
            let umbrellas = [self, other].iter().filter(|it| it.kind == Kind::Umbrella).count();
            let comfort_m = 0.5 + 0.22 * umbrellas as f64;
            repulsion(gap, comfort_m) + foresee(gap, self.velocity - other.velocity, comfort_m)
        };
        agents.iter().filter(is_near).filter(|other| other.id != self.id).map(force_from).sum()
    }

    /// Takes a step, meaning to go along the unit vector `heading` and pushed by `force`.
    pub(super) fn walk(&mut self, heading: DVec2, force: DVec2, secs: f64) {
        const REACTION_SECS: f64 = 0.45;
        let wanted = heading * self.speed_mps;
        self.velocity += ((wanted - self.velocity) / REACTION_SECS + force) * secs;
        self.velocity = self.velocity.clamp_length_max(self.speed_mps * 1.4);
        self.position += self.velocity * secs;
        self.sway_phase_rad += 4.6 * self.velocity.length() * secs;
    }

    /// The agent's head, which sways with their steps.
    pub(super) fn walker(&self) -> Walker {
        const HEAD_SWAY_M: f64 = 0.018;
        let sway =
            self.velocity.normalize_or_zero().perp() * HEAD_SWAY_M * self.sway_phase_rad.sin();
        Walker {
            id: self.id,
            position_m: (self.position + sway).into(),
            velocity_mps: self.velocity.into(),
            kind: self.kind,
            side: self.side,
        }
    }
}
