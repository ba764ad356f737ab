//! The paper's refinement: which trajectories and frames count, and why the others do not.

use std::ops::RangeInclusive;

use pedway_core::{Site, Timestamp};
use serde::Serialize;

use crate::Options;
use crate::load::{Dataset, Sample, Track};

/// Every speed of a walker lies in this range, in m/s. Standers fall below it, cyclists above.
const SPEED: RangeInclusive<f64> = 0.05..=2.9;
const MEAN_SPEED: RangeInclusive<f64> = 0.15..=1.5;

/// Longer than the mean crossing at Glow, so that frames this far apart hold other people.
const DECORRELATION_SECS: f64 = 4.0;

/// What goes with someone who walks against the flow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum CounterflowRule {
    /// As in the paper: everyone who shared a frame with them, and everyone who later shared a
    /// frame with one of those.
    #[default]
    Paper,
    /// As in the authors' notebook: only the frames that hold them.
    Frames,
}

/// A reason to drop a trajectory. Each trajectory gets the first that applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Rule {
    TimeRange,
    CameraDown,
    Speed,
    MeanSpeed,
    Counterflow,
    MetCounterflow,
    MetThoseWhoMet,
    NoRoute,
}

impl Rule {
    pub(crate) const DESCRIBED: [(Self, &str); 8] = [
        (Self::TimeRange, "Outside the chosen times"),
        (Self::CameraDown, "Seen only while a camera was down"),
        (Self::Speed, "A speed outside 0.05 to 2.9 m/s"),
        (Self::MeanSpeed, "Mean speed outside 0.15 to 1.5 m/s"),
        (Self::Counterflow, "Walked against the flow"),
        (Self::MetCounterflow, "Shared a frame with such a walker"),
        (Self::MetThoseWhoMet, "Later shared a frame with one of those"),
        (Self::NoRoute, "Took neither path"),
    ];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    /// On path A (0) or B (1).
    Kept(u8),
    Dropped(Rule),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FrameFate {
    /// Counts for speeds and positions.
    Used,
    /// Counts for the split too.
    Decorrelated,
    /// Holds nobody who is kept.
    Empty,
    LeftOut(Rule),
}

pub(crate) struct Refined<'a> {
    pub(crate) dataset: &'a Dataset,
    pub(crate) fates: Vec<Fate>,
    pub(crate) frame_fates: Vec<FrameFate>,
}

impl<'a> Refined<'a> {
    pub(crate) fn of(dataset: &'a Dataset, site: &Site, options: &Options) -> Self {
        let fates = vec![Fate::Dropped(Rule::TimeRange); dataset.tracks.len()];
        let mut refined = Self { dataset, fates, frame_fates: Vec::new() };
        refined.choose_times(options);
        refined.drop_where(Rule::Speed, |track| {
            track.slowest < *SPEED.start() || track.fastest > *SPEED.end()
        });
        refined.drop_where(Rule::MeanSpeed, |track| {
            track.speeds.mean().is_none_or(|mean| !MEAN_SPEED.contains(&mean))
        });
        refined.drop_where(Rule::Counterflow, |track| {
            pedway_route::is_counterflow(site, [track.first.position_m, track.last.position_m])
        });
        if options.counterflow == CounterflowRule::Paper {
            refined.drop_those_who_met_counterflow();
        }
        if !site.routes.is_empty() {
            refined.assign_paths(site, options.relabel);
        }
        refined.choose_frames();
        refined
    }

    /// The frames that count, and whether each is decorrelated from the one before that was.
    pub(crate) fn used_frames(&self) -> impl Iterator<Item = (&'a [Sample], bool)> {
        let fated = self.dataset.frames().zip(&self.frame_fates);
        let used =
            fated.filter(|(_, fate)| matches!(fate, FrameFate::Used | FrameFate::Decorrelated));
        used.map(|(frame, &fate)| (frame, fate == FrameFate::Decorrelated))
    }

    /// Those in `frame` who are kept, with their paths.
    pub(crate) fn kept(&self, frame: &'a [Sample]) -> impl Iterator<Item = (&'a Sample, usize)> {
        frame.iter().filter_map(|sample| match self.fates[sample.track()] {
            Fate::Kept(path) => Some((sample, path.into())),
            Fate::Dropped(_) => None,
        })
    }

    pub(crate) fn count(&self, fate: Fate) -> usize {
        self.fates.iter().filter(|&&other| other == fate).count()
    }

    pub(crate) fn count_frames(&self, fate: FrameFate) -> usize {
        self.frame_fates.iter().filter(|&&other| other == fate).count()
    }

    fn choose_times(&mut self, options: &Options) {
        let mut outages = self.dataset.outages.iter().peekable();
        for frame in self.dataset.frames() {
            let time = frame[0].time;
            if !options.selects(time) {
                self.frame_fates.push(FrameFate::LeftOut(Rule::TimeRange));
                continue;
            }
            while outages.next_if(|outage| outage.last < time).is_some() {}
            let is_down = outages.peek().is_some_and(|outage| outage.first <= time);
            let (frame_fate, fate) = if is_down {
                (FrameFate::LeftOut(Rule::CameraDown), Fate::Dropped(Rule::CameraDown))
            } else {
                (FrameFate::Used, Fate::Kept(0))
            };
            self.frame_fates.push(frame_fate);
            for sample in frame {
                if self.fates[sample.track()] != Fate::Kept(0) {
                    self.fates[sample.track()] = fate;
                }
            }
        }
    }

    fn drop_where(&mut self, rule: Rule, applies: impl Fn(&Track) -> bool) {
        for (fate, track) in self.fates.iter_mut().zip(&self.dataset.tracks) {
            if matches!(fate, Fate::Kept(_)) && applies(track) {
                *fate = Fate::Dropped(rule);
            }
        }
    }

    /// In time order, since only a meeting *after* the one with counterflow is passed on.
    fn drop_those_who_met_counterflow(&mut self) {
        for frame in self.dataset.frames() {
            let holds = |rule| frame.iter().any(|s| self.fates[s.track()] == Fate::Dropped(rule));
            let rule = match [Rule::Counterflow, Rule::MetCounterflow].map(holds) {
                [true, _] => Rule::MetCounterflow,
                [false, true] => Rule::MetThoseWhoMet,
                [false, false] => continue,
            };
            for sample in frame {
                let fate = &mut self.fates[sample.track()];
                if matches!(fate, Fate::Kept(_) | Fate::Dropped(Rule::MetThoseWhoMet)) {
                    *fate = Fate::Dropped(rule);
                }
            }
        }
    }

    fn assign_paths(&mut self, site: &Site, relabel: bool) {
        for (fate, track) in self.fates.iter_mut().zip(&self.dataset.tracks) {
            if matches!(fate, Fate::Kept(_)) {
                let label = track.label.filter(|_| !relabel);
                *fate = match label.or_else(|| pedway_route::route_at(site, track.last.position_m))
                {
                    Some(path @ (0 | 1)) => Fate::Kept(path as u8),
                    _ => Fate::Dropped(Rule::NoRoute),
                };
            }
        }
    }

    /// A frame that lost a walker to the counterflow rule would show too small a crowd beside the
    /// speeds of the whole one, so it goes too.
    fn choose_frames(&mut self) {
        use Rule::{Counterflow, MetCounterflow, MetThoseWhoMet};
        let mut last_decorrelated: Option<Timestamp> = None;
        let fated = self.dataset.frames().zip(&mut self.frame_fates);
        for (frame, frame_fate) in fated.filter(|(_, fate)| **fate == FrameFate::Used) {
            let (time, fates) = (frame[0].time, || frame.iter().map(|s| self.fates[s.track()]));
            if fates()
                .any(|f| matches!(f, Fate::Dropped(Counterflow | MetCounterflow | MetThoseWhoMet)))
            {
                *frame_fate = FrameFate::LeftOut(Counterflow);
            } else if !fates().any(|fate| matches!(fate, Fate::Kept(_))) {
                *frame_fate = FrameFate::Empty;
            } else if last_decorrelated
                .is_none_or(|last| time.secs_since(last) >= DECORRELATION_SECS)
            {
                (*frame_fate, last_decorrelated) = (FrameFate::Decorrelated, Some(time));
            }
        }
    }
}
