use pedway_core::geometry;
use pedway_core::site::Zone;
use pedway_count::Zones;
use proptest::prelude::*;

use crate::{seeded, site, walk};

fn strip(name: &str, [low, high]: [f64; 2]) -> Zone {
    Zone::new(name, vec![[low, -9.0], [high, -9.0], [high, 9.0], [low, 9.0]])
}

#[test]
fn a_visit_outlasts_a_sway_over_the_edge_but_not_a_walk_away() {
    let mut site = site();
    site.zones.push(strip("queue", [0.0, 2.0]));
    let path_m = [-1.0, 0.1, -0.2, 0.5, 1.9, 2.2, 3.0, 1.0].map(|x_m| [x_m, 0.0]);
    let visits = walk(&site, &path_m).visits;
    assert_eq!(
        Vec::from_iter(visits.iter().map(|it| (it.first.frame, it.last.frame))),
        [(1, 4), (7, 7)]
    );
    assert!((visits[0].dwell_secs(site.fps) - 4.0 / 30.0).abs() < 1e-6);
}

#[test]
fn densities_are_over_the_floor_that_a_zone_has_inside_the_area() {
    let mut site = site();
    site.zones.push(strip("middle", [-1.0, 3.0]));
    let mut zones = Zones::new(&site);
    // The cells meet at x = 0, so the zone holds a fifth of one and three fifths of the other.
    let state = zones.measure(&[[-2.0, 0.0], [2.0, 0.0]], |person| Some(person as f64 + 0.5))[0];
    assert_eq!((state.n, state.density_per_m2, state.speed_mps), (1, 1.0 / 40.0, Some(1.5)));
    assert!((state.voronoi_density_per_m2 - 0.8 / 40.0).abs() < 1e-12);

    let empty = zones.measure(&[], |_| None)[0];
    assert_eq!((empty.n, empty.voronoi_density_per_m2, empty.speed_mps), (0, 0.0, None));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn zones_that_tile_the_area_share_out_everyone_even_on_a_lattice_with_twins(
        spots in prop::collection::vec(prop::array::uniform2(-5..5), 1..40),
    ) {
        let mut site = site();
        let notched = vec![[-6.0, -6.0], [1.0, -6.0], [-2.0, 0.5], [1.0, 6.0], [-6.0, 6.0]];
        let rest = vec![[1.0, -6.0], [6.0, -6.0], [6.0, 6.0], [1.0, 6.0], [-2.0, 0.5]];
        site.zones = vec![Zone::new("notched", notched), Zone::new("rest", rest)];
        let positions_m: Vec<_> = spots.iter().map(|spot| spot.map(f64::from)).collect();

        let mut zones = Zones::new(&site);
        let states = zones.measure(&positions_m, |_| None).to_vec();
        let shares = states.iter().zip(&site.zones);
        let people: f64 = shares.map(|(it, zone)| it.voronoi_density_per_m2 * zone.area_m2(&site.area)).sum();
        prop_assert!((people - spots.len() as f64).abs() < 1e-6, "{people}");
        prop_assert_eq!(states[0].n + states[1].n, spots.len());
        for (cell, &own) in zones.voronoi().cells().iter().zip(&positions_m) {
            prop_assert!(geometry::distance_to_polygon_m(cell, own) < 1e-9);
        }
    }
}
