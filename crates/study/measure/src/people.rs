//! Following each person from frame to frame, for their crossings, visits, trip and speed.

use std::collections::VecDeque;

use pedway_core::{Site, Timestamp};
use pedway_count::{Counted, Counter, Crossing, FrameTime, Visit};
use pedway_dataset::Sighting;
use pedway_route::{Trip, Walk};
use rustc_hash::FxHashMap;

use crate::input::{Frame, Source};

/// Nothing is known of what someone did while they were out of view for longer than this.
pub(crate) const LONGEST_STEP_SECS: f64 = 5.0;

/// An id that returns after longer than this is another person.
const LONGEST_ABSENCE_SECS: f64 = 60.0;

/// One person's whole passage.
pub(crate) struct Passage {
    pub(crate) id: u64,
    pub(crate) first: FrameTime,
    pub(crate) last: FrameTime,
    pub(crate) trip: Trip,
    pub(crate) length_m: f64,
}

impl Passage {
    pub(crate) fn secs(&self) -> f64 {
        self.last.time.secs_since(self.first.time)
    }
}

/// All that people have done.
#[derive(Default)]
pub(crate) struct Events {
    pub(crate) passages: Vec<Passage>,
    pub(crate) crossings: Vec<Crossing>,
    /// Each visit with its dwell time in seconds.
    pub(crate) visits: Vec<(Visit, f64)>,
}

impl Events {
    /// Keeps what happened at a selected time. A trip or a visit counts at its end.
    pub(crate) fn select(&mut self, selects: impl Fn(Timestamp) -> bool) {
        self.passages.retain(|passage| selects(passage.last.time));
        self.crossings.retain(|crossing| selects(crossing.at.time));
        self.visits.retain(|(visit, _)| selects(visit.last.time));
    }

    pub(crate) fn append(&mut self, more: Self) {
        self.passages.extend(more.passages);
        self.crossings.extend(more.crossings);
        self.visits.extend(more.visits);
    }

    /// Puts each kind in time order.
    pub(crate) fn sort(&mut self) {
        self.passages.sort_unstable_by_key(|passage| (passage.last.time, passage.id));
        self.crossings.sort_unstable_by_key(|it| (it.at.time, it.id, it.line));
        self.visits.sort_unstable_by_key(|(visit, _)| (visit.last.time, visit.id, visit.zone));
    }
}

/// The people inside the area in one frame.
pub(crate) struct Crowd {
    pub(crate) frame: Frame,
    pub(crate) positions_m: Vec<[f64; 2]>,
    pub(crate) velocities_mps: Vec<Option<[f64; 2]>>,
    /// How many more rows the frame had, outside the area.
    pub(crate) outside: usize,
    /// How many velocities still wait for later frames.
    waiting: usize,
}

/// One row of a person, and where it is among the crowds.
#[derive(Clone, Copy)]
struct Step {
    time: Timestamp,
    position_m: [f64; 2],
    crowd: usize,
    place: usize,
}

struct Person {
    first: FrameTime,
    last: FrameTime,
    walk: Walk,
    /// The counter and the latest steps, until the person goes out of view.
    in_view: Option<(Counter, VecDeque<Step>)>,
}

/// Everyone who is, or has just been, in view.
pub(crate) struct People<'a> {
    by_id: FxHashMap<u64, Person>,
    last_sweep: Timestamp,
    results: Results<'a>,
}

/// Where what is learned of a person goes.
struct Results<'a> {
    site: &'a Site,
    frame_step: usize,
    frame_secs: f64,
    crowds: VecDeque<Crowd>,
    crowds_taken: usize,
    counted: Counted,
    events: Events,
}

impl<'a> People<'a> {
    pub(crate) fn new(site: &'a Site) -> Self {
        let results = Results {
            site,
            frame_step: 1,
            frame_secs: 0.0,
            crowds: VecDeque::new(),
            crowds_taken: 0,
            counted: Counted::default(),
            events: Events::default(),
        };
        Self { by_id: FxHashMap::default(), last_sweep: Timestamp::from_micros(i64::MIN), results }
    }

    /// Prepares for the frames of `source`.
    pub(crate) fn begin(&mut self, source: &Source) {
        (self.results.frame_step, self.results.frame_secs) =
            (source.frame_step(), source.frame_secs);
    }

    /// Takes the next frame, and cuts the rows that lie outside the area.
    pub(crate) fn push(&mut self, frame: Frame, rows: &[Sighting]) {
        let (at, results) = (frame.at, &mut self.results);
        if at.time.secs_since(self.last_sweep).abs() >= 1.0 {
            self.last_sweep = at.time;
            self.by_id.retain(|&id, person| results.note_absence(id, person, at.time));
        }
        let site = results.site;
        let inside =
            rows.iter().filter(|row| site.area.contains(row.position_m[0], row.position_m[1]));
        let mut positions_m = Vec::with_capacity(rows.len());
        positions_m.extend(inside.clone().map(|row| row.position_m));
        let (waiting, crowd) = (positions_m.len(), results.crowds_taken + results.crowds.len());
        let (velocities_mps, outside) = (vec![None; waiting], rows.len() - waiting);
        results.crowds.push_back(Crowd { frame, positions_m, velocities_mps, outside, waiting });

        for (place, &Sighting { id, position_m, .. }) in inside.enumerate() {
            let newcomer = || Person {
                first: at,
                last: at,
                walk: Walk::starting_at(position_m),
                in_view: None,
            };
            let person = self.by_id.entry(id).or_insert_with(newcomer);
            if !results.note_absence(id, person, at.time) {
                *person = newcomer();
            }
            person.last = at;
            person.walk.extend_to(position_m);
            let (counter, steps) =
                person.in_view.get_or_insert_with(|| (Counter::new(site, id), VecDeque::new()));
            counter.advance(site, at, position_m, &mut results.counted);
            results.add_step(steps, Step { time: at.time, position_m, crowd, place });
        }
        results.take_counted();
    }

    /// The oldest crowd, once all its velocities are known.
    pub(crate) fn pop(&mut self) -> Option<Crowd> {
        let crowd = self.results.crowds.pop_front_if(|crowd| crowd.waiting == 0)?;
        self.results.crowds_taken += 1;
        Some(crowd)
    }

    /// Ends everyone's passage, after which every crowd can be taken, and gives all that they did.
    pub(crate) fn end_all(&mut self) -> Events {
        for (id, mut person) in self.by_id.drain() {
            self.results.note_absence(id, &mut person, Timestamp::from_micros(i64::MAX));
        }
        self.results.take_counted();
        std::mem::take(&mut self.results.events)
    }
}

impl Results<'_> {
    /// Settles what an absence until `now` ends, and says whether the passage may still go on.
    fn note_absence(&mut self, id: u64, person: &mut Person, now: Timestamp) -> bool {
        let absent_secs = now.secs_since(person.last.time);
        if absent_secs <= LONGEST_STEP_SECS.max(1.5 * self.frame_secs) {
            return true;
        }
        if let Some((counter, steps)) = person.in_view.take() {
            counter.finish(&mut self.counted);
            for index in steps.len().saturating_sub(self.frame_step)..steps.len() {
                self.set_velocity(&steps, index);
            }
        }
        if absent_secs <= LONGEST_ABSENCE_SECS {
            return true;
        }
        let Person { first, last, walk, .. } = *person;
        let (trip, length_m) = (walk.trip(self.site), walk.length_m());
        self.events.passages.push(Passage { id, first, last, trip, length_m });
        false
    }

    fn add_step(&mut self, steps: &mut VecDeque<Step>, step: Step) {
        if steps.len() > 2 * self.frame_step {
            steps.pop_front();
        }
        steps.push_back(step);
        if let Some(index) = (steps.len() - 1).checked_sub(self.frame_step) {
            self.set_velocity(steps, index);
        }
    }

    /// A side of the window that the trajectory does not reach is replaced by the row itself.
    fn set_velocity(&mut self, steps: &VecDeque<Step>, index: usize) {
        let own = &steps[index];
        let from = index.checked_sub(self.frame_step).map_or(own, |index| &steps[index]);
        let to = steps.get(index + self.frame_step).unwrap_or(own);
        let secs = to.time.secs_since(from.time);
        let crowd = &mut self.crowds[own.crowd - self.crowds_taken];
        crowd.velocities_mps[own.place] = (secs > 0.0)
            .then(|| [0, 1].map(|axis| (to.position_m[axis] - from.position_m[axis]) / secs));
        crowd.waiting -= 1;
    }

    fn take_counted(&mut self) {
        let fps = self.frame_secs.recip();
        self.events.crossings.append(&mut self.counted.crossings);
        self.events.visits.extend(self.counted.visits.drain(..).map(|it| (it, it.dwell_secs(fps))));
    }
}
