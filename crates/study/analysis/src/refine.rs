//! The refinement: which trajectories and frames count, and why the others do not.

use pedway_core::site::{RefineLimits, Refinement};
use pedway_core::{Site, Timestamp};
use pedway_route::Walk;
use serde::Serialize;

use crate::direction::{Direction, WalkingAxis};
use crate::load::{Dataset, Sample, Track, length};
use crate::{CounterflowRule, Options, selects};

/// The path of those who are kept but take neither A (0) nor B (1).
pub(crate) const NO_PATH: usize = 2;

/// A head that stays within a box of this diagonal is on one spot.
const SPOT_M: f64 = 0.5;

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
    Still,
}

impl DropReason {
    /// The reasons that `summary.json` always counts.
    pub(crate) const ALWAYS_COUNTED: [Self; 8] = [
        Self::TimeRange,
        Self::CameraDown,
        Self::Speed,
        Self::MeanSpeed,
        Self::Counterflow,
        Self::MetCounterflow,
        Self::MetThoseWhoMet,
        Self::NoRoute,
    ];

    /// The reasons that can apply under these rules, in the order in which they do, with words for
    /// each.
    pub(crate) fn described(rules: Refinement, limits: &RefineLimits) -> Vec<(Self, String)> {
        let beyond = |what: &str, low: f64, high: f64| match (low > 0.0, high.is_finite()) {
            (true, true) => Some(format!("{what} outside {low} to {high} m/s")),
            (true, false) => Some(format!("{what} below {low} m/s")),
            (false, true) => Some(format!("{what} above {high} m/s")),
            (false, false) => None,
        };
        let by_paper = |words: &str| (rules == Refinement::Paper).then(|| words.to_owned());
        let still_secs = Some(limits.max_still_secs).filter(|secs| secs.is_finite());
        let all = [
            (Self::TimeRange, Some("Outside the chosen times".to_owned())),
            (Self::CameraDown, Some("Seen only while a camera was down".to_owned())),
            (Self::Speed, beyond("A speed", limits.min_speed_m_per_s, limits.max_speed_m_per_s)),
            (
                Self::MeanSpeed,
                beyond("Mean speed", limits.min_mean_speed_m_per_s, limits.max_mean_speed_m_per_s),
            ),
            (Self::Still, still_secs.map(|secs| format!("Never left one spot in over {secs} s"))),
            (Self::Counterflow, by_paper("Walked against the flow")),
            (Self::MetCounterflow, by_paper("Shared a frame with such a walker")),
            (Self::MetThoseWhoMet, by_paper("Later shared a frame with one of those")),
            (Self::NoRoute, by_paper("Took neither path")),
        ];
        all.into_iter().filter_map(|(reason, words)| Some((reason, words?))).collect()
    }
}

/// What the refinement did with a trajectory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TrackStatus {
    /// The trajectory counts, on path A (0), on path B (1), or on [`NO_PATH`].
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
    pub(crate) rules: Refinement,
    pub(crate) limits: RefineLimits,
    pub(crate) axis: WalkingAxis,
    pub(crate) directions: Vec<Direction>,
    pub(crate) track_statuses: Vec<TrackStatus>,
    /// The route of each trajectory that no other rule drops, be it A, B or any other.
    pub(crate) routes: Vec<Option<usize>>,
    pub(crate) frame_statuses: Vec<FrameStatus>,
}

impl<'a> Refined<'a> {
    pub(crate) fn of(dataset: &'a Dataset, site: &Site, options: &Options) -> Self {
        let (rules, limits) = (options.rules(site), options.limits(site));
        let axis = WalkingAxis::of(site, &dataset.tracks);
        let mut refined = Self {
            dataset,
            rules,
            limits,
            axis,
            directions: dataset.tracks.iter().map(|track| axis.direction(track)).collect(),
            track_statuses: vec![TrackStatus::Dropped(DropReason::TimeRange); dataset.tracks.len()],
            routes: vec![None; dataset.tracks.len()],
            frame_statuses: Vec::new(),
        };
        refined.choose_times(site, options);
        refined.drop_where(DropReason::Speed, |track| {
            track.min_speed_m_per_s < limits.min_speed_m_per_s
                || track.max_speed_m_per_s > limits.max_speed_m_per_s
        });
        let means = limits.min_mean_speed_m_per_s..=limits.max_mean_speed_m_per_s;
        refined.drop_where(DropReason::MeanSpeed, |track| {
            // Someone who is seen once has no speed, and may well be a walker.
            track.speeds.mean().map_or(rules == Refinement::Paper, |mean| !means.contains(&mean))
        });
        refined.drop_where(DropReason::Still, |track| {
            track.duration_secs() > limits.max_still_secs && length(track.extent.size_m()) < SPOT_M
        });
        if rules == Refinement::Paper {
            refined.drop_where(DropReason::Counterflow, |track| is_counterflow(site, track));
            if options.counterflow == CounterflowRule::Paper {
                refined.drop_those_who_met_counterflow();
            }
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

    pub(crate) fn route(&self, sample: &Sample) -> Option<usize> {
        self.routes[sample.track()]
    }

    pub(crate) fn count(&self, status: TrackStatus) -> usize {
        self.track_statuses.iter().filter(|&&other| other == status).count()
    }

    /// How many are kept on `path` in `direction`.
    pub(crate) fn count_going(&self, path: usize, direction: Direction) -> usize {
        let wanted = (&TrackStatus::Kept(path as u8), &direction);
        self.track_statuses.iter().zip(&self.directions).filter(|&pair| pair == wanted).count()
    }

    /// Whether results are given for each direction: the rules allow it, and both occur.
    pub(crate) fn has_both_directions(&self) -> bool {
        let occurs =
            |&direction: &Direction| (0..=NO_PATH).any(|p| self.count_going(p, direction) > 0);
        self.rules != Refinement::Paper && Direction::OPPOSED.iter().all(occurs)
    }

    /// Whether most on path A walk one way and most on B the other. Nobody then chooses between
    /// the two.
    pub(crate) fn are_paths_opposed(&self) -> bool {
        /// Paths that are both used both ways do not count, however they lean.
        const MAJORITY: usize = 3;
        let [on_a, on_b] = [0, 1].map(|p| Direction::OPPOSED.map(|way| self.count_going(p, way)));
        let leads = |counts: [usize; 2], way: usize| counts[way] > MAJORITY * counts[1 - way];
        self.rules != Refinement::Paper
            && (0..2).any(|way| leads(on_a, way) && leads(on_b, 1 - way))
    }

    pub(crate) fn count_frames(&self, status: FrameStatus) -> usize {
        self.frame_statuses.iter().filter(|&&other| other == status).count()
    }

    fn choose_times(&mut self, site: &Site, options: &Options) {
        let local = site.local_time();
        let mut outages = self.dataset.outages.iter().peekable();
        for frame in self.dataset.frames() {
            let time = frame[0].time;
            if !selects(&options.include, &options.exclude, time, &local) {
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
        let is_one_way = pedway_route::is_one_way(site);
        let tracks = &self.dataset.tracks;
        let needs_zones = relabel || tracks.iter().any(|track| track.label.is_none());
        let walks = if needs_zones { walks(self.dataset) } else { Vec::new() };
        let by_zones = |index: usize| {
            let track = &tracks[index];
            let is_reversed = is_one_way && is_counterflow(site, track);
            let downstream = if is_reversed { track.first } else { track.last };
            let turned_back = walks[index].trip(site).turned_back;
            pedway_route::route_at(site, downstream.position_m).filter(|_| !turned_back)
        };
        for (index, (status, track)) in self.track_statuses.iter_mut().zip(tracks).enumerate() {
            if !matches!(status, TrackStatus::Kept(_)) {
                continue;
            }
            let is_settled = !relabel && (track.label.is_some() || track.is_marked_turned_back);
            self.routes[index] = if is_settled { track.label } else { by_zones(index) };
            *status = match self.routes[index] {
                Some(path @ (0 | 1)) => TrackStatus::Kept(path as u8),
                _ if self.rules == Refinement::Paper => TrackStatus::Dropped(DropReason::NoRoute),
                _ => TrackStatus::Kept(NO_PATH as u8),
            };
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
                .is_none_or(|last| time.secs_since(last) >= self.limits.decorrelation_secs)
                && statuses().any(|status| matches!(status, TrackStatus::Kept(0 | 1)))
            {
                (*frame_status, last_decorrelated) = (FrameStatus::Decorrelated, Some(time));
            }
        }
    }
}

fn is_counterflow(site: &Site, track: &Track) -> bool {
    pedway_route::is_counterflow(site, [track.first.position_m, track.last.position_m])
}

/// The walk of each trajectory. Its length needs the rows in time order, which a file may not have.
fn walks(dataset: &Dataset) -> Vec<Walk> {
    let mut walks: Vec<_> =
        dataset.tracks.iter().map(|t| Walk::starting_at(t.first.position_m)).collect();
    for sample in &dataset.samples {
        walks[sample.track()].extend_to(dataset.position_m(sample));
    }
    walks
}
