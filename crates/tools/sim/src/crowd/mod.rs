//! A generated crowd, moved by a social force model: groups arrive, choose a way out, head for it
//! and avoid each other.

mod agent;
mod arrivals;
mod itinerary;
mod one_way;
mod trips;

use pedway_core::Site;
use pedway_route::is_one_way;

use self::arrivals::Arrivals;
use self::one_way::OneWay;
use self::trips::Trips;
use crate::{KindMix, Motion, Walker};

/// The longest step of the avoidance rules that stays stable.
const MAX_STEP_SECS: f64 = 0.04;

/// An endless crowd for any site.
///
/// At a one-way site most people enter on the first route's side, so that many who take another
/// must cross the area to reach it. At any other they walk from every route to every other, or from
/// end to end of the area if it has no routes.
#[derive(Clone)]
pub struct Crowd {
    traffic: Traffic,
    arrivals: Arrivals,
    frame_secs: f64,
    has_started: bool,
}

#[derive(Clone)]
enum Traffic {
    OneWay(OneWay),
    Trips(Trips),
}

impl Crowd {
    /// People keep apart as they enter, so a crowd gets no denser than about this.
    pub const MAX_PER_M2: f64 = 3.0;

    /// A crowd with about `mean_people` in the area. At a one-way site 3% of them walk against the
    /// flow, and at any other half.
    pub fn new(site: &Site, mean_people: f64, seed: u64) -> Self {
        let (traffic, counterflow_share) = match is_one_way(site) {
            true => (Traffic::OneWay(OneWay::new(site, mean_people)), 0.03),
            false => (Traffic::Trips(Trips::new(site, mean_people)), 0.5),
        };
        let arrivals = Arrivals::new(seed, counterflow_share);
        Self { traffic, arrivals, frame_secs: 1.0 / site.fps, has_started: false }
    }

    /// Sets the share of groups that walk against the flow. A site without one is taken to flow
    /// along its length, towards +x or +y.
    #[must_use]
    pub fn with_counterflow(mut self, counterflow_share: f64) -> Self {
        self.arrivals.counterflow_share = counterflow_share;
        self
    }

    /// Sets the share of each kind of person.
    #[must_use]
    pub fn with_mix(mut self, mix: KindMix) -> Self {
        self.arrivals.mix = mix;
        self
    }

    /// The earlier name of [`Self::with_mix`].
    #[must_use]
    pub fn with_cast(self, mix: KindMix) -> Self {
        self.with_mix(mix)
    }
}

impl Motion for Crowd {
    fn step(&mut self) -> Option<Vec<Walker>> {
        // The first frame already shows a full crowd.
        let secs = match (std::mem::replace(&mut self.has_started, true), &self.traffic) {
            (true, _) => self.frame_secs,
            (false, Traffic::OneWay(traffic)) => traffic.fill_secs(),
            (false, Traffic::Trips(traffic)) => traffic.fill_secs(),
        };
        let steps = (secs / MAX_STEP_SECS).ceil();
        for _ in 0..steps as usize {
            match &mut self.traffic {
                Traffic::OneWay(traffic) => traffic.advance(&mut self.arrivals, secs / steps),
                Traffic::Trips(traffic) => traffic.advance(&mut self.arrivals, secs / steps),
            }
        }
        Some(match &self.traffic {
            Traffic::OneWay(traffic) => traffic.walkers(),
            Traffic::Trips(traffic) => traffic.walkers(),
        })
    }
}
