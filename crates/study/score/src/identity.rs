//! Matching that remembers earlier frames: CLEAR MOT (Bernardin and Stiefelhagen 2008) and IDF1
//! (Ristani et al. 2016).

use std::collections::{BTreeMap, HashMap};

use crate::assignment::{Candidate, candidate_pairs, optimal_matches, solve_assignment};
use crate::frames::FrameRows;

/// Matches frame after frame, and counts identity switches.
#[derive(Default)]
pub(crate) struct IdentityMatcher {
    /// The track that each true person was last matched with.
    last_track: HashMap<u64, u64>,
    pub(crate) switches: u64,
    /// For a true person and a track, the frames in which they are within the radius.
    pub(crate) overlaps: BTreeMap<(u64, u64), u64>,
}

impl IdentityMatcher {
    /// The matches of the next frame. Someone keeps their last track while it stays within the
    /// radius, and the rest are paired by distance.
    pub(crate) fn match_frame(&mut self, frame: &FrameRows, radius_m: f64) -> Vec<Candidate> {
        let ids = |pair: &Candidate| frame.truth[pair.truth].id.zip(frame.found[pair.found].id);
        let mut open = candidate_pairs(&frame.truth, &frame.found, radius_m);
        let mut is_kept = [frame.truth.len(), frame.found.len()].map(|count| vec![false; count]);
        let mut matches = Vec::new();
        for pair in &open {
            let Some((person, track)) = ids(pair) else { continue };
            *self.overlaps.entry((person, track)).or_default() += 1;
            if self.last_track.get(&person) == Some(&track) && !is_kept[1][pair.found] {
                (is_kept[0][pair.truth], is_kept[1][pair.found]) = (true, true);
                matches.push(*pair);
            }
        }
        open.retain(|pair| !is_kept[0][pair.truth] && !is_kept[1][pair.found]);
        for pair in optimal_matches(&open) {
            if let Some((person, track)) = ids(&pair) {
                let before = self.last_track.insert(person, track);
                self.switches += u64::from(before.is_some_and(|before| before != track));
            }
            matches.push(pair);
        }
        matches
    }

    /// The IDTP of IDF1: the most rows that agree when each person is given one track for good.
    pub(crate) fn id_true_positives(&self) -> u64 {
        let mut places = [HashMap::new(), HashMap::new()];
        let mut place = |side: usize, id: u64| {
            let next = places[side].len();
            *places[side].entry(id).or_insert(next)
        };
        let costs: Vec<_> = (self.overlaps.iter())
            .map(|(&(person, track), &rows)| (place(0, person), place(1, track), -(rows as f64)))
            .collect();
        let partners = solve_assignment(&costs);
        let chosen = costs.iter().filter(|&&(row, column, _)| partners[row] == Some(column));
        chosen.map(|&(_, _, cost)| -cost as u64).sum()
    }
}
