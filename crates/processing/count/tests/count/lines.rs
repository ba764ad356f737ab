use pedway_core::geometry;
use pedway_core::site::Line;
use pedway_count::Direction::{self, Backward, Forward};
use proptest::prelude::*;

use crate::{seeded, site, walk};

fn crossings(points: &[[f64; 2]], path_m: &[[f64; 2]]) -> Vec<(u64, Direction)> {
    let mut site = site();
    site.lines.push(Line::new("gate", points.to_vec()));
    walk(&site, path_m).crossings.iter().map(|it| (it.at.frame, it.direction)).collect()
}

/// The crossings of a line up the y axis, whose right is +x, by a walk along the x axis.
fn along_x(xs_m: &[f64]) -> Vec<(u64, Direction)> {
    crossings(&[[0.0, -1.0], [0.0, 1.0]], &Vec::from_iter(xs_m.iter().map(|&x_m| [x_m, 0.0])))
}

#[test]
fn right_to_left_is_forward_and_is_dated_by_the_first_frame_beyond() {
    assert_eq!(along_x(&[1.0, 0.1, -0.1, -1.0]), [(2, Forward)]);
    assert_eq!(along_x(&[-1.0, 1.0]), [(1, Backward)]);
    assert_eq!(along_x(&[1.0, 0.0, 0.0, -0.1]), [(3, Forward)]);
}

#[test]
fn swaying_counts_once_and_going_back_counts_only_from_well_beyond() {
    assert_eq!(along_x(&[1.0, -0.2, 0.2, -0.3, 0.3, -0.2, -1.0]), [(1, Forward)]);
    assert_eq!(along_x(&[1.0, -0.2, 0.2, -0.3, 1.0]), []);
    assert_eq!(along_x(&[1.0, 0.0, 1.0]), []);
    assert_eq!(along_x(&[1.0, -1.0, 1.0]), [(1, Forward), (2, Backward)]);
}

#[test]
fn walking_round_the_end_of_a_line_is_no_crossing() {
    let round = [[1.0, 0.0], [1.0, 2.0], [-1.0, 2.0], [-1.0, 0.0], [1.0, 0.0]];
    assert_eq!(crossings(&[[0.0, -1.0], [0.0, 1.0]], &round), [(4, Backward)]);
}

#[test]
fn a_step_through_a_corner_counts_once_and_one_that_grazes_it_not_at_all() {
    let bent = [[-1.0, -1.0], [0.0, 0.0], [-1.0, 1.0]];
    assert_eq!(crossings(&bent, &[[1.0, 0.0], [-1.0, 0.0]]), [(1, Forward)]);
    assert_eq!(crossings(&bent, &[[0.0, -1.0], [0.0, 1.0]]), []);
    assert_eq!(crossings(&bent, &[[0.0, 1.0], [0.0, -1.0]]), []);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn entries_less_exits_of_a_closed_line_are_the_change_in_being_inside(
        path_m in prop::collection::vec(prop::array::uniform2(-2.0..2.0), 1..60),
    ) {
        let ring = [[-1.0, -1.0], [1.0, -1.0], [0.2, 0.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]];
        let net: i32 = crossings(&ring, &path_m).iter().map(|it| if it.1 == Forward { 1 } else { -1 }).sum();
        let inside = |position_m| i32::from(geometry::contains(&ring, position_m));
        prop_assert_eq!(net, inside(path_m[path_m.len() - 1]) - inside(path_m[0]));
    }
}
