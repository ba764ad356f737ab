//! Gives the tracker's rows the scores of their detections, on one scale for any detector.

use super::draft::Row;
use super::judge;
use crate::geometry::length_m;
use crate::report::TrackPoint;
use crate::sample::Sample;

/// Scores are shifted so that the site's threshold comes to lie here. Another detector's scale then
/// needs no other setting.
pub(super) const STRONG_SCORE: f64 = 0.7;

/// Of the detections that no track took, a frame keeps the surest so many.
const MAX_UNCLAIMED: usize = 128;

/// Returns a row for each of the tracker's points, and one for each sighting that is none of them.
pub(super) fn scored_rows(
    frame: u64,
    points: &[TrackPoint],
    mut sightings: Vec<(Sample, f64)>,
) -> (Vec<Row>, Vec<Row>) {
    let key = |position_m: [f64; 2]| position_m.map(f64::to_bits);
    sightings.sort_by_key(|(sample, _)| key(sample.position_m));
    let mut is_claimed = vec![false; sightings.len()];
    let row = |(sample, score)| Row { sample, score, to_surer_m: None };
    // A point that was detected has its detection's position to the bit.
    let row_of = |&TrackPoint { position_m, height_m, interpolated, .. }: &TrackPoint| {
        let found =
            sightings.binary_search_by_key(&key(position_m), |(sample, _)| key(sample.position_m));
        let found = found.ok().filter(|_| !interpolated).inspect(|&index| is_claimed[index] = true);
        let sample =
            Sample { frame, position_m, height_m, interpolated, jumped: false, doubled: false };
        row((sample, found.map_or(0.0, |index| sightings[index].1)))
    };
    let mut rows: Vec<Row> = points.iter().map(row_of).collect();
    let left = sightings.into_iter().zip(is_claimed).filter(|(_, is_claimed)| !is_claimed);
    let mut unclaimed: Vec<Row> = left.map(|(sighting, _)| row(sighting)).collect();
    unclaimed.sort_by(|a, b| b.score.total_cmp(&a.score));
    unclaimed.truncate(MAX_UNCLAIMED);

    let tracked = rows.clone();
    let best_score = tracked.iter().fold(0.0, |best, row| row.score.max(best));
    for row in rows
        .iter_mut()
        .chain(&mut unclaimed)
        .filter(|row| row.is_seen() && row.score + judge::SURER_BY < best_score)
    {
        let here_m = row.sample.position_m;
        let surer = tracked.iter().filter(|other| judge::is_beside_surer(row, other));
        row.to_surer_m = surer
            .map(|other| [0, 1].map(|axis| other.sample.position_m[axis] - here_m[axis]))
            .min_by(|&a, &b| length_m(a).total_cmp(&length_m(b)));
    }
    (rows, unclaimed)
}

/// Multiplies the odds of `score` by what takes those of `threshold` to [`STRONG_SCORE`].
pub(super) fn shifted(score: f64, threshold: f64) -> f64 {
    let weight = STRONG_SCORE * (1.0 - threshold) * score;
    let against = (1.0 - STRONG_SCORE) * threshold * (1.0 - score).max(0.0);
    if against == 0.0 { 1.0 } else { weight / (weight + against) }
}
