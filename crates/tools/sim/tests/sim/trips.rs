use std::collections::{BTreeMap, BTreeSet};

use pedway_core::geometry::distance_to_polygon_m;
use pedway_core::{Camera, DepthImage, Intrinsics, Site};
use pedway_sim::{Crowd, Motion, RenderOptions, Simulation, routes_out_of_reach, true_routes};

const SECS: f64 = 300.0;

/// A passage with a stair in its side, which states a flow though people walk both ways.
const PASSAGE: &str = "fps = 15\narea = { x = [0, 6], y = [0, 5] }\nflow = { direction = [1, 0] }
route = [
    { name = 'east', zone = [[5.2, -1], [7, -1], [7, 6], [5.2, 6]] },
    { name = 'west', zone = [[-1, -1], [0.8, -1], [0.8, 6], [-1, 6]] },
    { name = 'stair', zone = [[2, 4.3], [4, 4.3], [4, 6], [2, 6]] },
]";

/// Two narrow doors in one wall, a door drawn past the edge, and a stair in mid-floor.
const HALL: &str = "fps = 15\narea = { x = [100, 108], y = [0, 9] }
route = [
    { name = 'left', zone = [[101, -1], [102, -1], [102, 0.5], [101, 0.5]] },
    { name = 'right', zone = [[105, -1], [106.2, -1], [106.2, 0.5], [105, 0.5]] },
    { name = 'outside', zone = [[108.1, 5], [109, 5], [109, 8], [108.1, 8]] },
    { name = 'stair', zone = [[102, 5], [104, 5], [104, 7], [102, 7]] },
]";

const BARE: &str = "fps = 15\narea = { x = [0, 3], y = [0, 7] }";

fn site(text: &str) -> Site {
    Site::parse(text, "test").unwrap()
}

/// What a crowd did in the area.
struct Observed {
    mean_people: f64,
    closest_m: f64,
    longest_secs: f64,
    /// The first and last point of everyone who came and went while it was watched.
    ends_m: BTreeMap<u64, [[f64; 2]; 2]>,
}

fn observe(site: &Site, mut crowd: Crowd) -> Observed {
    let frames = (SECS * site.fps) as u64;
    let (mut rows, mut closest_m, mut seen) = (0, f64::INFINITY, BTreeMap::new());
    for frame in 0..frames {
        let mut walkers = crowd.step().unwrap();
        walkers.retain(|it| site.area.contains(it.position_m[0], it.position_m[1]));
        rows += walkers.len();
        for (index, walker) in walkers.iter().enumerate() {
            let [x_m, y_m] = walker.position_m;
            seen.entry(walker.id).or_insert([(frame, [x_m, y_m]); 2])[1] = (frame, [x_m, y_m]);
            for other in walkers[..index].iter().filter(|other| other.id + 2 < walker.id) {
                closest_m =
                    closest_m.min((other.position_m[0] - x_m).hypot(other.position_m[1] - y_m));
            }
        }
    }
    let longest = seen.values().map(|[first, last]| last.0 - first.0).max().unwrap();
    seen.retain(|_, [first, last]| first.0 > 0 && last.0 + 1 < frames);
    Observed {
        mean_people: rows as f64 / frames as f64,
        closest_m,
        longest_secs: longest as f64 / site.fps,
        ends_m: seen.into_iter().map(|(id, [first, last])| (id, [first.1, last.1])).collect(),
    }
}

#[test]
fn people_walk_from_every_door_to_every_other_and_truth_is_where_they_leave() {
    for site in [site(PASSAGE), site(HALL)] {
        assert_eq!(routes_out_of_reach(&site), [""; 0]);
        let crowd = Crowd::new(&site, 10.0, 3);
        let truth = true_routes(&site, crowd.clone(), (SECS * site.fps) as u64);
        let door_at = |at_m| {
            site.routes.iter().position(|it| distance_to_polygon_m(&it.zone, at_m) < 0.3).unwrap()
        };
        let mut trips = BTreeSet::new();
        for (id, ends_m) in observe(&site, crowd).ends_m {
            let [origin, destination] = ends_m.map(door_at);
            assert!(origin != destination && truth[&id] == destination, "{id}: {ends_m:?}");
            trips.insert([origin, destination]);
        }
        assert_eq!(trips.len(), site.routes.len() * (site.routes.len() - 1), "{trips:?}");
    }
}

#[test]
fn opposing_streams_keep_their_mean_and_pass_without_touching_or_locking() {
    let cases = [(PASSAGE, 2.0), (PASSAGE, 15.0), (PASSAGE, 35.0), (HALL, 15.0), (BARE, 15.0)];
    for (text, people) in cases {
        let site = site(text);
        let Observed { mean_people, closest_m, longest_secs, ends_m } =
            observe(&site, Crowd::new(&site, people, 4));
        let figures =
            format!("{mean_people:.1} of {people}, {closest_m:.2} m, {longest_secs:.0} s");
        println!("{figures}, {} trips", ends_m.len());
        assert!((mean_people / people - 1.0).abs() < 0.1, "{figures}");
        assert!(closest_m > 0.27 && longest_secs < 60.0, "{figures}");
    }
}

#[test]
fn a_bare_site_has_even_traffic_along_its_length_unless_counterflow_says_otherwise() {
    let site = site(BARE);
    let share_southwards = |crowd| {
        let ends_m = observe(&site, crowd).ends_m;
        assert!(ends_m.values().all(|[first, last]| (last[1] - first[1]).abs() > 6.5));
        ends_m.values().filter(|[first, last]| last[1] < first[1]).count() as f64
            / ends_m.len() as f64
    };
    let crowd = Crowd::new(&site, 6.0, 5);
    assert!((0.35..0.65).contains(&share_southwards(crowd.clone())));
    assert!((0.1..0.3).contains(&share_southwards(crowd.clone().with_counterflow(0.2))));
    assert_eq!(share_southwards(crowd.with_counterflow(0.0)), 0.0);
}

#[test]
fn the_wall_has_a_gap_for_a_door_and_no_furniture_stands_in_it() {
    let tallest_m = |x_m: f64| {
        let mut site = site(PASSAGE);
        // It sees 1.8 m of the floor, which is less than the door is wide.
        let (fx, cx) = (140.0, 31.5);
        let lens =
            Intrinsics { width: 64, height: 64, fx, fy: fx, cx, cy: cx, ..Intrinsics::ASTRA };
        site.cameras.push(Camera::new("cam", lens, [x_m, 5.3, 4.0], [0.0; 3]));
        let mut options = RenderOptions::default();
        options.street_furniture = 30;
        let mut simulation =
            Simulation::new(&site, Crowd::new(&site, 0.0, 1), &options, 1).unwrap();
        let (snapshot, mut image) = (simulation.advance().unwrap(), DepthImage::default());
        simulation.rig().render(&snapshot, 0, &mut image);
        let nearest_mm = image.pixels().iter().filter(|&&mm| mm > 0).min().unwrap();
        4.0 - f64::from(*nearest_mm) / 1000.0
    };
    assert!(tallest_m(3.0) < 0.4 && tallest_m(0.5) > 0.8);
}

#[test]
fn a_zone_far_from_the_area_is_out_of_reach_and_the_crowd_uses_the_other() {
    let routes = "route = [{ name = 'far', zone = [[9, 9], [10, 9], [10, 10]] },
        { name = 'door', zone = [[-1, 2], [0.5, 2], [0.5, 4], [-1, 4]] }]";
    let site = site(&format!("{BARE}\n{routes}"));
    assert_eq!(routes_out_of_reach(&site), ["far"]);
    let taken: BTreeSet<_> =
        true_routes(&site, Crowd::new(&site, 4.0, 1), 600).into_values().collect();
    assert_eq!(taken, [1].into());
}
