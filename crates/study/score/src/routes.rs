//! Final routes and the live count on path B.

use std::collections::{BTreeMap, HashMap};

use pedway_core::Site;

use crate::Observation;
use crate::frames::FrameRows;
use crate::report::{LiveScores, RouteScores, ratio};

/// Judges each true person by the track that is with them longest. `frames` are without the edge.
pub(crate) fn final_routes(
    frames: &[FrameRows],
    overlaps: &BTreeMap<(u64, u64), u64>,
) -> Option<RouteScores> {
    let true_routes = routes_by_id(frames.iter().flat_map(|frame| &frame.truth));
    let found_routes = routes_by_id(frames.iter().flat_map(|frame| &frame.found));
    if true_routes.is_empty() || found_routes.is_empty() {
        return None;
    }
    let is_right = |person: &u64| {
        let tracks = overlaps.range((*person, 0)..=(*person, u64::MAX));
        let longest = tracks.max_by_key(|&(_, rows)| rows).map(|((_, track), _)| track);
        longest.and_then(|track| found_routes.get(track)) == true_routes.get(person)
    };
    let at_either_end = [frames.first()?, frames.last()?].map(|frame| routes_by_id(&frame.truth));
    let is_whole = |person: &&u64| !at_either_end.iter().any(|there| there.contains_key(person));
    let tally = |people: Vec<&u64>| {
        let right = people.iter().filter(|person| is_right(person)).count();
        (people.len() as u64, ratio(right as f64, people.len() as u64))
    };
    let (whole_walks, accuracy) = tally(true_routes.keys().filter(is_whole).collect());
    let (all_walks, accuracy_of_all) = tally(true_routes.keys().collect());
    Some(RouteScores { whole_walks, accuracy, all_walks, accuracy_of_all })
}

fn routes_by_id<'a>(rows: impl IntoIterator<Item = &'a &'a Observation>) -> HashMap<u64, &'a str> {
    rows.into_iter().filter_map(|row| row.id.zip(row.route.as_deref())).collect()
}

/// Counts everyone in the area, up to its very edge, as `occupancy.csv` does.
pub(crate) fn live_count(
    frames: &BTreeMap<u64, FrameRows>,
    site: &Site,
    live_n_b: &BTreeMap<u64, u64>,
) -> Option<LiveScores> {
    let path_b = site.routes.get(1)?.name.as_str();
    frames.values().flat_map(|frame| &frame.truth).find(|person| person.route.is_some())?;
    let is_inside = |row: &&&Observation| site.area.contains(row.position_m[0], row.position_m[1]);
    let (mut scored, mut people, mut live_error, mut position_error) = (0, 0, 0, 0);
    for (frame, FrameRows { truth, found }) in frames {
        let Some(&live) = live_n_b.get(frame) else { continue };
        let inside = truth.iter().filter(is_inside);
        let n_b = inside.clone().filter(|person| person.route.as_deref() == Some(path_b)).count();
        let in_zone_b =
            |row: &&&Observation| pedway_route::route_at(site, row.position_m) == Some(1);
        scored += 1;
        people += inside.count();
        live_error += live.abs_diff(n_b as u64);
        position_error += found.iter().filter(is_inside).filter(in_zone_b).count().abs_diff(n_b);
    }
    Some(LiveScores {
        mean_n: ratio(people as f64, scored)?,
        error_people: ratio(live_error as f64, scored)?,
        by_position_error_people: ratio(position_error as f64, scored)?,
    })
}
