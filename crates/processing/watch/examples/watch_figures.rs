//! Prints the figures of the watch in docs/calibration.md, all from rendered crowds.
//!
//!     cargo run --release -p pedway-watch --example watch_figures [MINUTES_PER_CROWD]

#![allow(clippy::unwrap_used)]

#[path = "../tests/watch/stage.rs"]
mod stage;

use pedway_core::{Camera, Site};
use pedway_sim::{Crowd, KindMix, RenderOptions, SensorType};
use stage::Stage;

type Change = fn(&mut Camera);

const BUMPS: [(&str, Change); 5] = [
    ("tilt 2°", |camera| camera.rotation_deg[0] += 2.0),
    ("drop 12 cm", |camera| camera.position[2] -= 0.12),
    ("slide 10 cm", |camera| camera.position[1] += 0.1),
    ("turn 5°", |camera| camera.rotation_deg[2] += 5.0),
    ("turn 15°", |camera| camera.rotation_deg[2] -= 15.0),
];

fn main() {
    let minutes = std::env::args().nth(1).map_or(2.0, |text| text.parse().unwrap());
    let (site, mut look) = (Site::glow(), RenderOptions::default());
    (look.shutters_out_of_step, look.street_furniture) = (true, 4);

    println!("seconds until a bumped camera is named, among 20 people: in a corner, and inside");
    for (name, change) in BUMPS {
        let trial = |camera: usize| {
            let seed = 700 + camera as u64;
            let mut stage = Stage::new(&site, Crowd::new(&site, 20.0, seed), &look, seed);
            let mut found = stage.run(10.0);
            stage.disturb(camera, change);
            for waited in 0..8 {
                if found.is_empty() {
                    found = stage.run(5.0);
                    found.iter_mut().for_each(|(secs, _)| *secs += 5.0 * f64::from(waited));
                }
            }
            match &found[..] {
                [] => "missed".to_owned(),
                [(secs, one)] if one.is_bump() && one.cameras == [format!("cam{camera}")] => {
                    secs.to_string()
                }
                [(secs, first), ..] => format!("{secs} ({:?} {:?})", first.cameras, first.fault),
            }
        };
        println!("  {name:12} {}", [0, 6].map(trial).join(", "));
    }

    println!("findings in {minutes} minutes with nothing wrong, and the median cost of a look");
    let crowds = [
        (20.0, None, SensorType::StructuredLight),
        (100.0, None, SensorType::StructuredLight),
        (60.0, Some("dark-hair"), SensorType::TimeOfFlight),
        (40.0, Some("umbrella"), SensorType::StructuredLight),
    ];
    for (seed, (people, kind, sensor)) in (800..).zip(crowds) {
        look.sensor = sensor;
        let cast = kind.map(|name| KindMix::featuring(name.parse().unwrap(), 0.35));
        let crowd = Crowd::new(&site, people, seed).with_mix(cast.unwrap_or_default());
        let mut stage = Stage::new(&site, crowd, &look, seed);
        let alarms = stage.run(minutes * 60.0).len();
        stage.costs.sort();
        let cost = stage.costs[stage.costs.len() / 2];
        println!("  {people:3} people, {:9}  {alarms}  {cost:.0?}", kind.unwrap_or("ordinary"));
    }
}
