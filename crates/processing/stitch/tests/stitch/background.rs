use pedway_core::Detection;
use pedway_stitch::{BackgroundLearner, Stitcher};

use crate::scene::{Disc, disc, map_of, overhead, photograph, site_of};

const CABINET: [f64; 3] = [-0.7, 0.0, 1.5];
const PERSON: [f64; 3] = [0.6, 0.2, 1.7];

/// A camera that is looked at twice a second.
struct Watching {
    stitcher: Stitcher,
    learner: BackgroundLearner,
    score: f64,
}

impl Watching {
    fn new() -> Self {
        let stitcher = Stitcher::new(&site_of(&[overhead()])).unwrap();
        Self { learner: BackgroundLearner::new(&stitcher, 0.5), stitcher, score: 1.0 }
    }

    fn watch(&mut self, secs: f64, things: &[[f64; 3]], heads: &[[f64; 3]]) {
        let image = photograph(&overhead(), &discs(things));
        let heads: Vec<_> = heads
            .iter()
            .map(|&[x_m, y_m, height_m]| Detection { x_m, y_m, height_m, score: self.score })
            .collect();
        for _ in 0..(2.0 * secs) as usize {
            self.learner.look([(0, &image)], &heads);
        }
    }

    fn shows(&mut self, thing: [f64; 3]) -> bool {
        let images = [photograph(&overhead(), &discs(&[thing]))];
        let map = map_of(&mut self.stitcher, &images, &self.learner.background());
        map.at(thing[0], thing[1]).height_m().is_some()
    }
}

fn discs(things: &[[f64; 3]]) -> Vec<Disc> {
    things.iter().map(|&centre_m| disc(centre_m, 0.2)).collect()
}

#[test]
fn scenery_is_learned_with_no_empty_frame_and_someone_standing_never_is() {
    let mut camera = Watching::new();
    assert!(camera.shows(CABINET));
    camera.watch(2.0, &[CABINET, PERSON], &[PERSON]);
    assert!(!camera.shows(CABINET));
    camera.watch(3600.0, &[CABINET, PERSON], &[PERSON]);
    assert!(camera.shows(PERSON));
}

#[test]
fn someone_standing_stays_though_the_detector_misses_them_now_and_then() {
    let mut camera = Watching::new();
    for _ in 0..20 {
        camera.watch(2.0, &[PERSON], &[PERSON]);
        camera.watch(1.0, &[PERSON], &[]);
    }
    assert!(camera.shows(PERSON));
}

#[test]
fn a_doubtful_head_keeps_someone_who_walked_in_but_not_a_thing_that_was_always_there() {
    let mut camera = Watching { score: 0.8, ..Watching::new() };
    camera.watch(1.0, &[CABINET], &[CABINET]);
    camera.watch(700.0, &[CABINET, PERSON], &[CABINET, PERSON]);
    assert!(camera.shows(PERSON) && !camera.shows(CABINET));
}

#[test]
fn what_arrives_later_is_scenery_only_after_ten_minutes_with_no_head() {
    let mut camera = Watching::new();
    camera.watch(1.0, &[], &[]);
    camera.watch(590.0, &[CABINET], &[]);
    assert!(camera.shows(CABINET));
    camera.watch(15.0, &[CABINET], &[]);
    assert!(!camera.shows(CABINET));
}

#[test]
fn scenery_hides_nothing_in_front_of_it_nor_anything_once_it_is_gone() {
    let mut camera = Watching::new();
    camera.watch(2.0, &[CABINET], &[]);
    assert!(camera.shows([-0.62, 0.0, 1.8]));
    camera.watch(1.0, &[], &[]);
    assert!(camera.shows(CABINET));
}
