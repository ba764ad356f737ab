//! The stage crates as a library, joined by hand on one thread.
//!
//! ```sh
//! cargo run --release --example count_people -- RECORDING
//! ```
//!
//! With no recording it simulates two seconds of one.

use std::error::Error;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use pedway_capture::{Decoder, Recording};
use pedway_core::{DepthImage, Site};
use pedway_detect::{Detector, Network};
use pedway_model::Expectations;
use pedway_pipeline::SimulatedRecording;
use pedway_route::{Experience, Router};
use pedway_sim::{Crowd, RenderOptions};
use pedway_stitch::Stitcher;
use pedway_track::Tracker;

fn main() -> Result<(), Box<dyn Error>> {
    let scratch = tempfile::tempdir()?;
    let path = match std::env::args_os().nth(1) {
        Some(path) => path.into(),
        None => simulate(scratch.path())?,
    };
    let mut recording = Recording::open(&path, None)?;
    let site = recording.site().clone();

    let mut stitcher = Stitcher::new(&site)?;
    let mut detector = Detector::new(&site.detect, Network::embedded());
    let mut tracker = Tracker::new(&site, 0);
    let mut router = Router::new(&site, Experience::default());
    let mut model = Expectations::new(&site.model);

    // A `BackgroundLearner` would improve on the bare floor.
    let (background, mut map) = (stitcher.bare_floor(), stitcher.blank_map());
    let (mut decoder, mut image, mut heads) = (Decoder::new(), DepthImage::default(), Vec::new());
    while let Some(set) = recording.next_set()? {
        map.clear();
        for (camera, frame) in set.frames.iter().enumerate() {
            let Some(frame) = frame else { continue };
            decoder.decode(frame, &mut image)?;
            stitcher.add(camera, &image, &background, &mut map)?;
        }
        detector.detect(&map, &mut heads);
        tracker.push(set.index, &heads);

        let people = tracker.people();
        let routes = people.iter().map(|person| router.predict(set.index, person).route);
        let (n, n_a) = (people.len(), routes.filter(|&route| route == Some(0)).count());
        println!("{}  {n} people, {n_a} for A, {:.1} expected", set.time, model.at(n).n_a_expected);

        for track in tracker.take_finished() {
            router.conclude(&track);
        }
    }
    Ok(())
}

fn simulate(folder: &Path) -> Result<PathBuf, Box<dyn Error>> {
    let (site, path) = (Site::glow(), folder.join("crowd.mcap"));
    let (crowd, truth) = (Crowd::new(&site, 15.0, 1), folder.join("truth.csv"));
    SimulatedRecording::new(&site, RenderOptions::default(), 60, 1).record(
        crowd,
        &path,
        &truth,
        NonZeroUsize::MIN,
        || {},
    )?;
    Ok(path)
}
