//! Passes the rows that can no longer change on to be smoothed, and lets go of the rest.

use pedway_core::Site;

use super::draft::Draft;
use super::judge::Evidence;
use super::{Outcome, Review, join, swap};
use crate::output::Output;
use crate::report::Boundary;
use crate::visit::Visit;

impl Review {
    /// Judges and releases what is due after `frame`, or with `None` everything.
    pub(super) fn release(&mut self, frame: Option<u64>, site: &Site, ids: &mut Output) {
        // The oldest link that is revised needs a window of rows before it.
        let hold_rows = (2 * self.params.frames_in(swap::WINDOW_SECS) + self.params.max_gap_frames)
            as usize
            + 8;
        let mut index = 0;
        while let Some(draft) = self.drafts.get(index) {
            let is_over = draft.tail.ended.is_some()
                && frame.is_none_or(|frame| {
                    frame >= join::last_chance(draft, &self.drafts, &self.params)
                });
            let is_due = is_over || draft.rows.len() as u64 > self.max_doubt_frames;
            let is_person = match draft.visit {
                Some(_) => true,
                None if is_due => Evidence::of(draft).is_a_person(site, &self.params),
                None => {
                    draft.rows.len() > hold_rows
                        && draft.tail.live_id.is_some()
                        && Evidence::of(draft).is_plainly_a_person(&self.params)
                }
            };
            match (is_person, is_over) {
                (true, true) => {
                    let draft = self.drafts.remove(index);
                    self.finish(draft, ids);
                }
                (false, true) => {
                    let draft = self.drafts.remove(index);
                    self.outcomes.extend(draft.id.map(Outcome::UnusedId));
                    self.outcomes.extend(draft.tail.live_id.map(Outcome::Forgotten));
                }
                (true, false) => {
                    let mut drafts = std::mem::take(&mut self.drafts);
                    self.pass_on(&mut drafts[index], hold_rows, ids);
                    self.drafts = drafts;
                }
                // It is judged afresh on what follows.
                (false, false) if is_due => self.drafts[index].restart(&self.params),
                (false, false) => {}
            }
            index += usize::from(!is_over);
        }
    }

    /// Moves all but the newest `kept` rows into the draft's visit.
    fn pass_on(&mut self, draft: &mut Draft, kept: usize, ids: &mut Output) {
        while draft.rows.len() > kept
            && let Some(row) = draft.rows.pop_front()
        {
            // Joined tracks can together grow older than the tracker lets one become.
            let is_too_old = |visit: &mut Visit| {
                row.sample.frame - visit.frames[0] >= self.params.max_track_frames
            };
            if let Some(visit) = draft.visit.take_if(is_too_old) {
                self.close(visit, draft, Boundary::Cut, None);
                (draft.id, draft.began) = (None, Boundary::Cut);
            }
            let Self { params, output, .. } = self;
            match &mut draft.visit {
                Some(visit) => visit.add(row.sample, params, output),
                None => {
                    let id = *draft.id.get_or_insert_with(|| ids.take_id());
                    draft.visit = Some(Visit::with_id(id, row.sample, draft.began, params, output));
                }
            }
            draft.height_m = row.sample.height_m;
        }
    }

    fn finish(&mut self, mut draft: Draft, ids: &mut Output) {
        self.pass_on(&mut draft, 0, ids);
        let visit = draft.visit.take().expect("a draft has a row");
        self.close(visit, &draft, draft.tail.ended.unwrap_or(Boundary::Cut), draft.tail.live_id);
    }

    fn close(&mut self, visit: Visit, draft: &Draft, ended: Boundary, live_id: Option<u64>) {
        let summary = draft.tail.summary;
        let height_m = summary.map_or(draft.height_m, |summary| summary.height_m);
        visit.close(ended, height_m, draft.tail.velocity_mps, &self.params, &mut self.output);
        for mut track in self.output.finished.drain(..) {
            track.jumped = draft.jumped;
            track.doubled = summary.is_some_and(|summary| summary.doubled);
            self.outcomes.push(Outcome::Finished { track, live_id });
        }
    }
}
