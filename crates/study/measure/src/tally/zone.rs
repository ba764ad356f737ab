//! One zone's means and peak, and its speed and flow at each density.

use std::collections::BTreeMap;

use pedway_core::Timestamp;
use pedway_count::ZoneState;
use serde::{Deserialize, Serialize};

use crate::statistics::Mean;

/// Frames are gathered in classes of density this wide, which are joined to leave a few.
const CLASS_PER_M2: f64 = 0.01;
const MAX_CLASSES: u64 = 25;

/// The densities are means over time. The speed is a mean over people and time.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Means {
    pub(crate) density: Mean,
    pub(crate) voronoi_density: Mean,
    pub(crate) speed: Mean,
}

impl Means {
    pub(super) fn add(&mut self, secs: f64, state: &ZoneState) {
        self.density.add(state.density_per_m2, secs);
        self.voronoi_density.add(state.voronoi_density_per_m2, secs);
        if let Some(speed_mps) = state.speed_mps {
            self.speed.add(speed_mps, secs * state.n as f64);
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.density.merge(&other.density);
        self.voronoi_density.merge(&other.voronoi_density);
        self.speed.merge(&other.speed);
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Peak {
    pub(crate) time: Timestamp,
    pub(crate) n: usize,
    pub(crate) density_per_m2: f64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct ZoneTally {
    pub(crate) means: Means,
    /// The first frame with the most people.
    pub(crate) peak: Option<Peak>,
    pub(crate) dwell_secs: Vec<f64>,
    by_density: BTreeMap<u64, Means>,
}

impl ZoneTally {
    pub(super) fn add(&mut self, time: Timestamp, secs: f64, state: &ZoneState) {
        self.means.add(secs, state);
        self.consider(Peak { time, n: state.n, density_per_m2: state.density_per_m2 });
        if state.speed_mps.is_some() {
            let class = (state.voronoi_density_per_m2 / CLASS_PER_M2) as u64;
            self.by_density.entry(class).or_default().add(secs, state);
        }
    }

    pub(super) fn merge(&mut self, later: Self, shift_secs: f64) {
        self.means.merge(&later.means);
        if let Some(peak) = later.peak {
            self.consider(Peak { time: peak.time.plus_secs(shift_secs), ..peak });
        }
        self.dwell_secs.extend(later.dwell_secs);
        for (class, means) in later.by_density {
            self.by_density.entry(class).or_default().merge(&means);
        }
    }

    fn consider(&mut self, peak: Peak) {
        if peak.n > self.peak.map_or(0, |it| it.n) {
            self.peak = Some(peak);
        }
    }

    /// The means of the frames that have a speed, in classes of rising Voronoi density.
    pub(crate) fn by_density(&self) -> Vec<Means> {
        let joined = self.by_density.last_key_value().map_or(1, |(top, _)| top / MAX_CLASSES + 1);
        let mut classes = BTreeMap::<u64, Means>::new();
        for (class, means) in &self.by_density {
            classes.entry(class / joined).or_default().merge(means);
        }
        classes.into_values().collect()
    }
}
