//! The frames of a dataset, tallied for each stream of its site.

use pedway_core::{Site, Timestamp};

use super::observed::{AtSize, Observed, pooled};
use crate::load::{Sample, length};
use crate::refine::{FrameStatus, Refined};
use crate::tally::block_count;

/// A route is fitted only if this many people took it, in this many decorrelated frames.
const MIN_PEOPLE_ON_ROUTE: usize = 5;
const MIN_FRAMES_ON_ROUTE: usize = 10;

pub(crate) struct StreamTally {
    /// Indices into the site's routes, of those that enough people took.
    pub(super) routes: Vec<usize>,
    /// The stream's other routes, each with how many took it.
    pub(super) rare_routes: Vec<(usize, usize)>,
    pub(super) people: usize,
    pub(super) decorrelated_frames: usize,
    pub(super) n_max: usize,
    /// They are in time order, and hold equally many decorrelated frames.
    pub(super) blocks: Vec<Observed>,
}

impl StreamTally {
    /// The streams are those that the site names, if they hold every route. Otherwise they follow
    /// from the zones and from the way that people walk.
    pub(crate) fn all(site: &Site, refined: &Refined) -> Vec<Self> {
        let mut streams = site.streams();
        let named: usize = streams.iter().map(|stream| stream.routes.len()).sum();
        if site.model.routes.is_empty() || named < site.routes.len() {
            streams = site.streams_along(refined.axis.main_axis());
        }
        streams.iter().map(|stream| Self::of(&stream.routes, refined)).collect()
    }

    pub(super) fn all_routes(&self) -> Vec<usize> {
        self.routes.iter().copied().chain(self.rare_routes.iter().map(|it| it.0)).collect()
    }

    fn of(all_routes: &[usize], refined: &Refined) -> Self {
        let decorrelated: Vec<_> = frames(all_routes, refined)
            .filter_map(|(frame, is_new)| is_new.then_some(frame))
            .collect();
        let people_on = |route| refined.routes.iter().filter(|&&it| it == Some(route)).count();
        let (routes, rare): (Vec<usize>, _) = all_routes.iter().partition(|&&route| {
            let holds = |frame: &[Sample]| frame.iter().any(|it| refined.route(it) == Some(route));
            people_on(route) >= MIN_PEOPLE_ON_ROUTE
                && decorrelated.iter().filter(|frame| holds(frame)).count() >= MIN_FRAMES_ON_ROUTE
        });
        let mut tally = Self {
            people: routes.iter().map(|&route| people_on(route)).sum(),
            rare_routes: rare.into_iter().map(|route| (route, people_on(route))).collect(),
            routes,
            decorrelated_frames: decorrelated.len(),
            n_max: 0,
            blocks: vec![Observed::default(); block_count(decorrelated.len())],
        };
        let (mut so_far, mut counts) = (0, Vec::new());
        for (frame, is_decorrelated) in frames(all_routes, refined) {
            so_far += usize::from(is_decorrelated);
            let block = (so_far - 1) * tally.blocks.len() / decorrelated.len();
            tally.add(block, refined, frame, is_decorrelated, &mut counts);
        }
        tally
    }

    fn add(
        &mut self,
        block: usize,
        refined: &Refined,
        frame: &[Sample],
        is_decorrelated: bool,
        counts: &mut Vec<usize>,
    ) {
        let place = |sample| self.routes.iter().position(|&it| Some(it) == refined.route(sample));
        counts.clear();
        counts.resize(self.routes.len(), 0);
        frame.iter().filter_map(place).for_each(|route| counts[route] += 1);
        let n @ 1.. = counts.iter().sum::<usize>() else { return };
        self.n_max = self.n_max.max(n);

        let (Observed { sizes, speeds }, size) = (&mut self.blocks[block], pooled(n));
        let at = sizes.entry(size).or_insert_with(|| AtSize::empty(size, counts.len()));
        at.add(counts, 1.0);
        at.decorrelated += f64::from(is_decorrelated);
        let speeds = speeds.at(size, counts.len());
        for (route, velocity) in frame.iter().filter_map(|it| place(it).zip(it.velocity_m_per_s()))
        {
            speeds[route].add(counts[route], length(velocity));
        }
    }
}

/// The frames that count and hold someone on `routes`, and whether each is decorrelated from the
/// last that was.
fn frames<'a>(
    routes: &[usize],
    refined: &Refined<'a>,
) -> impl Iterator<Item = (&'a [Sample], bool)> {
    let is_of_stream = |sample| refined.route(sample).is_some_and(|route| routes.contains(&route));
    let mut last: Option<Timestamp> = None;
    (refined.dataset.frames().zip(&refined.frame_statuses))
        .filter(|(_, status)| !matches!(status, FrameStatus::LeftOut(_)))
        .filter(move |(frame, _)| frame.iter().any(is_of_stream))
        .map(move |(frame, _)| {
            let (time, apart_secs) = (frame[0].time, refined.limits.decorrelation_secs);
            let is_decorrelated = last.is_none_or(|last| time.secs_since(last) >= apart_secs);
            last = if is_decorrelated { Some(time) } else { last };
            (frame, is_decorrelated)
        })
}
