use std::collections::BTreeMap;

use pedway_core::Site;
use pedway_sim::{Crowd, Motion, true_routes};

const FRAMES: u64 = 3600;

#[test]
fn a_glow_crowd_has_its_size_both_routes_some_counterflow_and_veering() {
    let site = Site::glow();
    let mut crowd = Crowd::new(&site, 15.0, 5);
    let routes = true_routes(&site, crowd.clone(), FRAMES);
    let (mut rows, mut entries) = (0, BTreeMap::new());
    for _ in 0..FRAMES {
        for walker in crowd.step().unwrap() {
            if site.area.contains(walker.position_m[0], walker.position_m[1]) {
                rows += 1;
                entries.entry(walker.id).or_insert(walker);
            }
        }
    }
    let share = |count: usize| count as f64 / entries.len() as f64;
    let on_b = || entries.values().filter(|walker| routes[&walker.id] == 1);
    assert!((12.0..17.0).contains(&(f64::from(rows) / FRAMES as f64)), "{rows} rows");
    assert!((0.2..0.45).contains(&share(on_b().count())));
    assert!(share(on_b().filter(|walker| walker.position_m[1] < 5.24).count()) > 0.05);
    assert!(
        (0.005..0.1).contains(&share(
            entries.values().filter(|walker| walker.velocity_mps[0] > 0.0).count()
        ))
    );
}

#[test]
fn nobody_jumps_or_walks_through_anyone() {
    let site = Site::glow();
    let (mut crowd, mut before) = (Crowd::new(&site, 30.0, 6), BTreeMap::new());
    let apart_m = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
    for _ in 0..900 {
        let walkers = crowd.step().unwrap();
        for (index, walker) in walkers.iter().enumerate() {
            let then_m = before.insert(walker.id, walker.position_m);
            assert!(then_m.is_none_or(|then_m| apart_m(then_m, walker.position_m) < 0.17));
            assert!(
                walkers[..index]
                    .iter()
                    .all(|other| apart_m(other.position_m, walker.position_m) > 0.15)
            );
        }
    }
}
