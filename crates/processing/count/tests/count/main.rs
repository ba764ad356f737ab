//! Crossings, visits and densities, on walks and crowds whose answer is known.

mod lines;
mod zones;

use pedway_core::{Area, Site, Timestamp};
use pedway_count::{Counted, Counter, FrameTime};

fn site() -> Site {
    Site::new(Area { x: [-5.0, 5.0], y: [-5.0, 5.0] })
}

fn walk(site: &Site, path_m: &[[f64; 2]]) -> Counted {
    let (mut counter, mut counted) = (Counter::new(site, 0), Counted::default());
    for (frame, &position_m) in (0..).zip(path_m) {
        let at = FrameTime { frame, time: Timestamp::of_untimed_frame(frame, site.fps) };
        counter.advance(site, at, position_m, &mut counted);
    }
    counter.finish(&mut counted);
    counted
}

fn seeded() -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases: 128, rng_seed, ..Default::default() }
}
