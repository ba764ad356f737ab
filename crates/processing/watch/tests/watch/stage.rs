//! A rendered crowd under a watch, with cameras that can be moved behind the site's back.

use std::sync::Arc;
use std::time::{Duration, Instant};

use pedway_core::{Camera, DepthImage, Site, Timestamp};
use pedway_detect::{Detector, Network};
use pedway_sim::{Crowd, RenderOptions, Rig, Simulation};
use pedway_stitch::{BackgroundLearner, Stitcher};
use pedway_watch::{Finding, Watch};

const LOOK_INTERVAL_SECS: f64 = 0.5;

pub(crate) struct Stage {
    /// Where the cameras really are.
    truth: Site,
    look: RenderOptions,
    seed: u64,
    simulation: Simulation<Crowd>,
    rig: Arc<Rig>,
    stitcher: Stitcher,
    learner: BackgroundLearner,
    detector: Detector,
    watch: Watch,
    /// What each look took the watch.
    pub(crate) costs: Vec<Duration>,
}

impl Stage {
    pub(crate) fn new(site: &Site, crowd: Crowd, look: &RenderOptions, seed: u64) -> Self {
        let simulation = Simulation::new(site, crowd, look, seed).unwrap();
        let stitcher = Stitcher::new(site).unwrap();
        Self {
            truth: site.clone(),
            look: look.clone(),
            seed,
            rig: simulation.rig(),
            simulation,
            learner: BackgroundLearner::new(&stitcher, LOOK_INTERVAL_SECS),
            stitcher,
            detector: Detector::new(&site.detect, Network::embedded()),
            watch: Watch::new(site).unwrap(),
            costs: Vec::new(),
        }
    }

    pub(crate) fn disturb(&mut self, camera: usize, change: impl FnOnce(&mut Camera)) {
        change(&mut self.truth.cameras[camera]);
        let nobody = Crowd::new(&self.truth, 0.0, self.seed);
        self.rig = Simulation::new(&self.truth, nobody, &self.look, self.seed).unwrap().rig();
    }

    /// Runs for `secs`, and gives each finding with the seconds that it took.
    pub(crate) fn run(&mut self, secs: f64) -> Vec<(f64, Finding)> {
        let mut found = Vec::new();
        for look in 1..=(secs / LOOK_INTERVAL_SECS) as u32 {
            let after_secs = f64::from(look) * LOOK_INTERVAL_SECS;
            found.extend(self.look().into_iter().map(|finding| (after_secs, finding)));
        }
        found
    }

    fn look(&mut self) -> Vec<Finding> {
        let frames = (LOOK_INTERVAL_SECS * self.truth.fps) as usize;
        let snapshot = (0..frames).filter_map(|_| self.simulation.advance()).last().unwrap();
        let (background, mut map) = (self.learner.background(), self.stitcher.blank_map());
        let mut images = vec![DepthImage::default(); self.truth.cameras.len()];
        for (camera, image) in images.iter_mut().enumerate() {
            self.rig.render(&snapshot, camera, image);
            self.stitcher.add(camera, image, &background, &mut map).unwrap();
        }
        let mut heads = Vec::new();
        self.detector.detect(&map, &mut heads);
        let sure = heads.iter().filter(|head| head.score >= self.truth.detect.threshold);
        self.learner.look(images.iter().enumerate(), sure);

        let time = Timestamp::of_untimed_frame(snapshot.frame(), self.truth.fps);
        let start = Instant::now();
        let found = self.watch.look(time, images.iter().enumerate(), &heads).to_vec();
        self.costs.push(start.elapsed());
        found
    }
}
