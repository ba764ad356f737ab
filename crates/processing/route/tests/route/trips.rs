use pedway_core::site::{Flow, Route};
use pedway_core::{Area, Site};
use pedway_route::{Walk, is_one_way};

/// The origin, the destination and whether they turned back, as in `west>east` or `A>B back`.
fn trip(site: &Site, path_m: &[[f64; 2]]) -> String {
    let mut walk = Walk::starting_at(path_m[0]);
    path_m.iter().for_each(|&position_m| walk.extend_to(position_m));
    let trip = walk.trip(site);
    let [from, to] =
        [trip.origin, trip.destination].map(|it| it.map_or("", |i| &site.routes[i].name));
    format!("{from}>{to}{}", if trip.turned_back { " back" } else { "" })
}

/// A hall with an exit at each end, and two doors in its north wall.
fn hall() -> Site {
    let route = |(name, [x0, x1], [y0, y1]): (&str, [f64; 2], [f64; 2])| Route {
        name: name.to_owned(),
        zone: vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]],
    };
    let mut site = Site::new(Area { x: [0.0, 12.0], y: [0.0, 5.0] });
    site.routes = [
        ("west", [-1.0, 0.5], [-1.0, 6.0]),
        ("east", [11.5, 13.0], [-1.0, 6.0]),
        ("lift", [3.0, 5.0], [4.5, 6.0]),
        ("stairs", [7.0, 9.0], [4.5, 6.0]),
    ]
    .map(route)
    .into();
    site
}

#[test]
fn at_a_one_way_fork_whoever_leaves_by_the_edge_they_came_in_by_has_turned_back() {
    for site in [Site::glow(), {
        let mut site = Site::glow();
        site.flow = None;
        site
    }] {
        assert_eq!(trip(&site, &[[4.5, 4.9], [2.3, 5.3], [4.5, 5.7]]), "A>B back");
        assert_eq!(trip(&site, &[[1.4, 3.0], [2.3, 3.0], [1.4, 3.1]]), "A>A back");
        assert_eq!(trip(&site, &[[4.5, 4.9], [1.3, 5.7]]), "A>B");
        // One skirts a wall from end to end, one is found only as they leave, and one lingers there.
        assert_eq!(trip(&site, &[[4.5, 1.6], [3.0, 2.0], [1.3, 1.6]]), "A>A");
        assert_eq!(trip(&site, &[[1.8, 3.0], [1.3, 3.0]]), "A>A");
        assert_eq!(trip(&site, &[[1.35, 3.0], [1.5, 3.2], [1.3, 3.1]]), "A>A");
    }
    assert_eq!(trip(&Site::glow(), &[[4.5, 3.0], [3.8, 5.0], [4.5, 7.0]]), "A>B back");
}

#[test]
fn from_one_door_to_the_next_is_a_trip_and_back_to_the_same_is_none() {
    let site = hall();
    assert_eq!(trip(&site, &[[4.0, 5.0], [6.0, 1.0], [8.0, 5.0]]), "lift>stairs");
    assert_eq!(trip(&site, &[[3.5, 5.0], [4.0, 2.0], [4.5, 5.0]]), "lift>lift back");
    assert_eq!(trip(&site, &[[12.0, 1.0], [5.0, 2.0], [12.0, 4.0]]), "east>east back");
    assert_eq!(trip(&site, &[[6.0, 0.0], [0.0, 2.0]]), ">west");
}

#[test]
fn a_flow_with_a_way_out_at_its_upstream_end_is_not_one_way() {
    let mut site = hall();
    assert!(is_one_way(&Site::glow()) && !is_one_way(&site));
    site.flow = Some(Flow { direction: [1.0, 0.1] });
    assert!(!is_one_way(&site));
    site.routes.remove(0);
    assert!(is_one_way(&site));
}
