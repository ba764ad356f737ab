use pedway_core::Site;
use pedway_route::FinalRoute;

use crate::support::Run;

const A: Option<usize> = Some(0);
const B: Option<usize> = Some(1);

/// One person at 1 m/s from corner to corner, and then an empty area for long enough to lose them.
fn walk(run: &mut Run, corners_m: &[[f64; 2]]) -> (FinalRoute, Vec<Option<usize>>) {
    for leg in corners_m.windows(2) {
        let steps = (30.0 * (leg[1][0] - leg[0][0]).hypot(leg[1][1] - leg[0][1])) as u32;
        for share in (0..steps).map(|step| f64::from(step) / f64::from(steps)) {
            run.push([[0, 1].map(|axis| leg[0][axis] + (leg[1][axis] - leg[0][axis]) * share)]);
        }
    }
    (0..60).for_each(|_| run.push([]));
    let (id, final_route) = run.final_routes.last_key_value().unwrap();
    (*final_route, run.predictions[id].iter().map(|prediction| prediction.route).collect())
}

fn site(flow: &str, zones: &[[f64; 4]]) -> Site {
    let route = |(name, [x0, x1, y0, y1]): (usize, &[f64; 4])| {
        format!(
            "[[route]]\nname = '{name}'\nzone = [[{x0},{y0}],[{x1},{y0}],[{x1},{y1}],[{x0},{y1}]]\n"
        )
    };
    let routes: String = zones.iter().enumerate().map(route).collect();
    Site::parse(&format!("area = {{ x = [0, 6], y = [0, 6] }}\n{flow}\n{routes}"), "test").unwrap()
}

#[test]
fn the_route_is_where_the_walk_ends_however_it_began() {
    let (final_route, _) =
        walk(&mut Run::new(&Site::glow()), &[[4.8, 7.0], [2.0, 7.0], [1.0, 4.0]]);
    assert_eq!(
        (final_route.route, final_route.counterflow, final_route.cut_short),
        (A, false, false)
    );
}

#[test]
fn against_the_flow_it_is_where_the_walk_began_and_is_known_at_once() {
    let (final_route, live) = walk(&mut Run::new(&Site::glow()), &[[1.0, 6.0], [4.8, 3.0]]);
    assert_eq!(
        (final_route.route, final_route.counterflow, final_route.cut_short),
        (B, true, false)
    );
    assert!(live.iter().all(|&route| route == B));
}

#[test]
fn a_track_lost_upstream_keeps_its_prediction_and_is_marked() {
    let (final_route, _) = walk(&mut Run::new(&Site::glow()), &[[4.8, 4.0], [3.5, 4.9]]);
    assert_eq!((final_route.route, final_route.cut_short), (B, true));
}

#[test]
fn someone_standing_on_the_line_between_the_routes_does_not_flicker() {
    let mut run = Run::new(&Site::glow());
    (0..900).for_each(|frame| run.push([[3.0, 5.24 + 0.01 * f64::from(frame * 7 % 5 - 2)]]));
    assert!(run.predictions[&0].chunk_by(|a, b| a.route == b.route).count() <= 2);
}

#[test]
fn a_turn_that_nothing_gives_away_is_learnt_from_earlier_walkers() {
    let mut run = Run::new(&Site::glow());
    let mut labels_at_entry = Vec::new();
    for _ in 0..15 {
        labels_at_entry.push(walk(&mut run, &[[4.8, 4.5], [2.5, 4.5], [1.0, 6.5]]).1[5]);
        assert_eq!(walk(&mut run, &[[4.8, 2.5], [1.0, 2.5]]).1[5], A);
    }
    assert_eq!((labels_at_entry[0], labels_at_entry[14]), (A, B));
}

#[test]
fn the_first_walker_is_predicted_at_a_junction_with_small_exits_and_with_or_without_a_flow() {
    // Left, right, and one drawn wholly beyond the edge.
    let exits = [[-1.0, 0.5, 3.0, 5.0], [5.5, 7.0, 3.0, 5.0], [2.0, 4.0, 6.1, 7.0]];
    for flow in ["", "flow = { direction = [0, 2] }"] {
        for (route, end_m) in [[-0.3, 4.0], [6.3, 4.0], [3.0, 6.3]].into_iter().enumerate() {
            let (final_route, live) =
                walk(&mut Run::new(&site(flow, &exits)), &[[3.0, -0.3], end_m]);
            assert_eq!((final_route.route, final_route.cut_short), (Some(route), false));
            assert!(live.iter().all(|&label| label == Some(route)), "{flow} {route}: {live:?}");
        }
    }
}

#[test]
fn a_way_out_through_no_zone_has_no_route_and_comes_to_be_predicted() {
    let mut run = Run::new(&site("", &[[5.0, 7.0, 0.0, 3.0], [5.0, 7.0, 3.0, 6.0]]));
    let walks: Vec<_> = (0..15).map(|_| walk(&mut run, &[[1.0, -0.3], [1.0, 6.3]])).collect();
    assert!(walks.iter().all(|(final_route, _)| final_route.route.is_none()));
    assert_eq!(walks[14].1[30], None);
}

#[test]
fn a_site_without_routes_labels_nobody() {
    let (final_route, live) = walk(&mut Run::new(&site("", &[])), &[[1.0, -0.3], [1.0, 6.3]]);
    assert!(final_route.route.is_none() && live.iter().all(Option::is_none));
}
