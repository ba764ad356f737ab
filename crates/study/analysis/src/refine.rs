//! The paper's refinement: which trajectories and frames count, and why the others do not.

use std::ops::RangeInclusive;

use pedway_core::{Site, Timestamp};
use serde::Serialize;

use crate::load::{Dataset, Sample, Track};
use crate::{CounterflowRule, Options};

/// Every speed of a walker lies in this range, in m/s. Standers fall below it, cyclists above.
const SPEED_M_PER_S: RangeInclusive<f64> = 0.05..=2.9;
const MEAN_SPEED_M_PER_S: RangeInclusive<f64> = 0.15..=1.5;

/// This is longer than the mean crossing at Glow, so that frames this far apart hold other people.
const DECORRELATION_SECS: f64 = 4.0;

/// A reason to drop a trajectory. Each trajectory gets the first that applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum DropReason {
    TimeRange,
    CameraDown,
    Speed,
    MeanSpeed,
    Counterflow,
    MetCounterflow,
    MetThoseWhoMet,
    NoRoute,
}

impl DropReason {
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

/// What the refinement did with a trajectory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TrackStatus {
    /// The trajectory counts, on path A (0) or B (1).
    Kept(u8),
    Dropped(DropReason),
}

/// What the refinement did with a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FrameStatus {
    /// The frame counts for speeds and positions.
    Used,
    /// The frame counts for the split too.
    Decorrelated,
    /// The frame holds nobody who is kept.
    Empty,
    LeftOut(DropReason),
}

/// A dataset with the status of each of its trajectories and frames.
pub(crate) struct Refined<'a> {
    pub(crate) dataset: &'a Dataset,
    pub(crate) track_statuses: Vec<TrackStatus>,
    pub(crate) frame_statuses: Vec<FrameStatus>,
}

impl<'a> Refined<'a> {
    pub(crate) fn of(dataset: &'a Dataset, site: &Site, options: &Options) -> Self {
        let track_statuses =
            vec![TrackStatus::Dropped(DropReason::TimeRange); dataset.tracks.len()];
        let mut refined = Self { dataset, track_statuses, frame_statuses: Vec::new() };
        refined.choose_times(options);
        refined.drop_where(DropReason::Speed, |track| {
            track.min_speed_m_per_s < *SPEED_M_PER_S.start()
                || track.max_speed_m_per_s > *SPEED_M_PER_S.end()
        });
        refined.drop_where(DropReason::MeanSpeed, |track| {
            track.speeds.mean().is_none_or(|mean| !MEAN_SPEED_M_PER_S.contains(&mean))
        });
        refined.drop_where(DropReason::Counterflow, |track| {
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
        let with_status = self.dataset.frames().zip(&self.frame_statuses);
        let used = with_status
            .filter(|(_, status)| matches!(status, FrameStatus::Used | FrameStatus::Decorrelated));
        used.map(|(frame, &status)| (frame, status == FrameStatus::Decorrelated))
    }

    /// Those in `frame` who are kept, with their paths.
    pub(crate) fn kept(&self, frame: &'a [Sample]) -> impl Iterator<Item = (&'a Sample, usize)> {
        frame.iter().filter_map(|sample| match self.track_statuses[sample.track()] {
            TrackStatus::Kept(path) => Some((sample, path.into())),
            TrackStatus::Dropped(_) => None,
        })
    }

    pub(crate) fn count(&self, status: TrackStatus) -> usize {
        self.track_statuses.iter().filter(|&&other| other == status).count()
    }

    pub(crate) fn count_frames(&self, status: FrameStatus) -> usize {
        self.frame_statuses.iter().filter(|&&other| other == status).count()
    }

    fn choose_times(&mut self, options: &Options) {
        let mut outages = self.dataset.outages.iter().peekable();
        for frame in self.dataset.frames() {
            let time = frame[0].time;
            if !options.selects(time) {
                self.frame_statuses.push(FrameStatus::LeftOut(DropReason::TimeRange));
                continue;
            }
            while outages.next_if(|outage| outage.last < time).is_some() {}
            let is_down = outages.peek().is_some_and(|outage| outage.first <= time);
            let (frame_status, status) = if is_down {
                (
                    FrameStatus::LeftOut(DropReason::CameraDown),
                    TrackStatus::Dropped(DropReason::CameraDown),
                )
            } else {
                (FrameStatus::Used, TrackStatus::Kept(0))
            };
            self.frame_statuses.push(frame_status);
            for sample in frame {
                if self.track_statuses[sample.track()] != TrackStatus::Kept(0) {
                    self.track_statuses[sample.track()] = status;
                }
            }
        }
    }

    fn drop_where(&mut self, rule: DropReason, applies: impl Fn(&Track) -> bool) {
        for (status, track) in self.track_statuses.iter_mut().zip(&self.dataset.tracks) {
            if matches!(status, TrackStatus::Kept(_)) && applies(track) {
                *status = TrackStatus::Dropped(rule);
            }
        }
    }

    /// Frames are taken in time order, since only a meeting *after* the one with counterflow is
    /// passed on.
    fn drop_those_who_met_counterflow(&mut self) {
        for frame in self.dataset.frames() {
            let holds = |rule| {
                frame.iter().any(|s| self.track_statuses[s.track()] == TrackStatus::Dropped(rule))
            };
            let rule = match [DropReason::Counterflow, DropReason::MetCounterflow].map(holds) {
                [true, _] => DropReason::MetCounterflow,
                [false, true] => DropReason::MetThoseWhoMet,
                [false, false] => continue,
            };
            for sample in frame {
                let status = &mut self.track_statuses[sample.track()];
                if matches!(
                    status,
                    TrackStatus::Kept(_) | TrackStatus::Dropped(DropReason::MetThoseWhoMet)
                ) {
                    *status = TrackStatus::Dropped(rule);
                }
            }
        }
    }

    fn assign_paths(&mut self, site: &Site, relabel: bool) {
        for (status, track) in self.track_statuses.iter_mut().zip(&self.dataset.tracks) {
            if matches!(status, TrackStatus::Kept(_)) {
                let label = track.label.filter(|_| !relabel);
                *status =
                    match label.or_else(|| pedway_route::route_at(site, track.last.position_m)) {
                        Some(path @ (0 | 1)) => TrackStatus::Kept(path as u8),
                        _ => TrackStatus::Dropped(DropReason::NoRoute),
                    };
            }
        }
    }

    /// A frame that lost a walker to the counterflow rule would show too small a crowd beside the
    /// speeds of the whole one, so it goes too.
    fn choose_frames(&mut self) {
        use DropReason::{Counterflow, MetCounterflow, MetThoseWhoMet};
        let mut last_decorrelated: Option<Timestamp> = None;
        let with_status = self.dataset.frames().zip(&mut self.frame_statuses);
        for (frame, frame_status) in with_status.filter(|(_, status)| **status == FrameStatus::Used)
        {
            let (time, statuses) =
                (frame[0].time, || frame.iter().map(|s| self.track_statuses[s.track()]));
            let is_lost = |status| {
                matches!(
                    status,
                    TrackStatus::Dropped(Counterflow | MetCounterflow | MetThoseWhoMet)
                )
            };
            if statuses().any(is_lost) {
                *frame_status = FrameStatus::LeftOut(Counterflow);
            } else if !statuses().any(|status| matches!(status, TrackStatus::Kept(_))) {
                *frame_status = FrameStatus::Empty;
            } else if last_decorrelated
                .is_none_or(|last| time.secs_since(last) >= DECORRELATION_SECS)
            {
                (*frame_status, last_decorrelated) = (FrameStatus::Decorrelated, Some(time));
            }
        }
    }
}
