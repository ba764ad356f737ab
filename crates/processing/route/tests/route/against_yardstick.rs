//! Live routes against the nearest-neighbour yardstick, and their calibration.

use std::collections::BTreeMap;
use std::path::Path;

use pedway_core::{Detection, Site};
use pedway_route::{Experience, FinalRoute, Prediction, Router};
use pedway_testkit::{in_checkout, python, shared_data};
use pedway_track::Tracker;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, Normal};

use crate::yardstick::{self, SAMPLE_SECS, Yardstick};

/// Each person's frames and positions.
type Walks = BTreeMap<u64, Vec<(usize, [f64; 2])>>;

/// What one or more runs add up to.
#[derive(Default)]
struct Figures {
    /// People in the wrong route's count, summed over routes and frames.
    error: f64,
    /// The same for each of the yardstick's ways to count.
    yardstick_errors: [f64; 3],
    labels: f64,
    /// For each tenth of the stated probability, its sum less the labels that were right.
    excesses: [f64; 10],
}

/// What was said in one frame.
struct Said {
    predictions: Vec<(u64, Prediction)>,
    counts: Vec<f64>,
    yardstick_counts: [Vec<f64>; 3],
}

impl Figures {
    /// Adds a run that starts from `experience`, and returns what it has learnt. The yardstick
    /// starts from nothing.
    fn add(&mut self, site: &Site, walks: &Walks, experience: Experience) -> Experience {
        let (mut tracker, mut router) = (Tracker::new(site, 0), Router::new(site, experience));
        let (mut yardstick, mut routes, mut said) =
            (Yardstick::new(site), BTreeMap::new(), Vec::new());
        let frames = heads(site, walks);
        for (frame, heads) in (0..).zip(&frames) {
            tracker.push(frame, heads);
            let people = tracker.people();
            people.iter().for_each(|it| yardstick.see(it.id, it.position_m));
            let predictions = people.iter().map(|it| (it.id, router.predict(frame, it))).collect();
            let counts = router.split(frame).iter().map(|&n| n as f64).collect();
            if frame % (SAMPLE_SECS * site.fps) as u64 == 0 {
                let chances: Vec<_> = people.iter().map(|it| yardstick.predict(it.id)).collect();
                let yardstick_counts = yardstick::counts(&chances, site.routes.len());
                said.push(Said { predictions, counts, yardstick_counts });
            }
            if frame + 1 == frames.len() as u64 {
                tracker.cut();
            }
            for track in tracker.take_finished() {
                let FinalRoute { route, cut_short, .. } = router.conclude(&track);
                routes.extend((!cut_short).then_some((track.id, route)));
                yardstick.learn(track.id, route);
            }
        }
        // A walk that is cut short keeps its prediction, which would then be right by definition.
        let is_known =
            |said: &&Said| said.predictions.iter().all(|(id, _)| routes.contains_key(id));
        said.iter().filter(is_known).for_each(|said| self.judge(said, &routes));
        router.experience().clone()
    }

    fn judge(&mut self, said: &Said, routes: &BTreeMap<u64, Option<usize>>) {
        let mut truth = vec![0.0; said.counts.len()];
        for (id, Prediction { route, probability, .. }) in &said.predictions {
            routes[id].into_iter().for_each(|route| truth[route] += 1.0);
            self.labels += 1.0;
            self.excesses[((probability * 10.0) as usize).min(9)] +=
                probability - f64::from(*route == routes[id]);
        }
        let error =
            |counts: &[f64]| counts.iter().zip(&truth).map(|(a, b)| (a - b).abs()).sum::<f64>();
        self.error += error(&said.counts);
        self.yardstick_errors
            .iter_mut()
            .zip(&said.yardstick_counts)
            .for_each(|(sum, it)| *sum += error(it));
    }

    /// The error over the yardstick's best, and the expected calibration error.
    fn report(&self, name: &str) -> [f64; 2] {
        let labels = self.labels;
        let ratio = self.error / self.yardstick_errors.into_iter().fold(f64::MAX, f64::min);
        let calibration = self.excesses.iter().map(|it| it.abs()).sum::<f64>() / self.labels;
        println!(
            "{name:<28} {labels:>6} labels, error {ratio:.2} of the yardstick's, calibration error {calibration:.3}"
        );
        [ratio, calibration]
    }

    #[track_caller]
    fn assert_good(&self, name: &str) {
        let [ratio, calibration] = self.report(name);
        assert!(
            self.labels > 1000.0 && ratio <= 0.9 && calibration < 0.03,
            "{name}: {ratio}, {calibration}"
        );
    }
}

fn heads(site: &Site, walks: &Walks) -> Vec<Vec<Detection>> {
    let (mut frames, seen_area) = (Vec::new(), site.area.grown(0.3));
    for &(frame, [x_m, y_m]) in walks.values().flatten() {
        frames.resize(frames.len().max(frame + 1), Vec::new());
        let head = Detection { x_m, y_m, height_m: 1.7, score: 1.0 };
        frames[frame].extend(seen_area.contains(x_m, y_m).then_some(head));
    }
    frames
}

/// Reads rows of id, frame, x and y. `to_metres` converts each coordinate.
fn read(path: &Path, mut to_metres: impl FnMut(f64) -> f64) -> Walks {
    let mut walks = Walks::new();
    for line in std::fs::read_to_string(path).unwrap().lines() {
        let numbers: Vec<f64> =
            line.split([',', ' ', '\t']).filter_map(|it| it.parse().ok()).collect();
        if let [id, frame, x, y, ..] = numbers[..] {
            walks.entry(id as u64).or_default().push((frame as usize, [x, y].map(&mut to_metres)));
        }
    }
    walks
}

fn four_exits() -> Option<(Site, [Walks; 5])> {
    let folder = shared_data("four-exits")?;
    let run = |n| read(&folder.join(format!("bot-300-{n:03}-{n:03}.txt")), |cm| cm / 100.0);
    Some((Site::load(&folder.join("site.toml")).unwrap(), [50, 65, 75, 85, 100].map(run)))
}

#[test]
fn real_two_way_crowds_are_predicted_better_than_by_the_yardstick_together_and_apart() {
    let Some((site, runs)) = four_exits() else { return };
    for (name, way) in [("both streams", 0.0), ("northwards", 1.0), ("southwards", -1.0)] {
        let mut pooled = Figures::default();
        for (index, mut walks) in runs.clone().into_iter().enumerate() {
            walks.retain(|_, it| (it[it.len() - 1].1[1] - it[0].1[1]) * way >= 0.0);
            let mut alone = Figures::default();
            alone.add(&site, &walks, Experience::default());
            assert!(alone.report(&format!("{name}, run {index}"))[0] <= 0.9);
            pooled.add(&site, &walks, Experience::default());
        }
        pooled.assert_good(name);
    }
}

#[test]
fn a_run_that_starts_from_earlier_ones_predicts_better_and_no_memory_grows() {
    let Some((site, runs)) = four_exits() else { return };
    let (mut fresh, mut taught) = (Figures::default(), Figures::default());
    let (mut experience, mut bytes) = (Experience::default(), Vec::new());
    for walks in &runs {
        fresh.add(&site, walks, Experience::default());
        let stored = serde_json::to_string(&taught.add(&site, walks, experience)).unwrap();
        experience = serde_json::from_str(&stored).unwrap();
        bytes.push(stored.len());
    }
    taught.assert_good("each run from the last");
    assert!(taught.error < fresh.error, "{} against {}", taught.error, fresh.error);
    assert!(bytes[4] < bytes[2] * 11 / 10 && bytes[4] < 250_000, "{bytes:?}");
}

/// The detections are 1.5 cm off.
fn simulated(layout: &str, secs: u32) -> Option<Figures> {
    let (mut python, folder) = (python()?, tempfile::tempdir().unwrap());
    python.arg(in_checkout("crates/processing/route/tests/reference/simulate_crowds.py"));
    assert!(
        python
            .args([layout, &secs.to_string(), "15"])
            .arg(folder.path())
            .status()
            .unwrap()
            .success()
    );
    let (mut random, noise) = (ChaCha8Rng::seed_from_u64(0), Normal::new(0.0, 0.015).unwrap());
    let walks = read(&folder.path().join("crowd.csv"), |m| m + noise.sample(&mut random));
    let mut figures = Figures::default();
    figures.add(
        &Site::load(&folder.path().join("site.toml")).unwrap(),
        &walks,
        Experience::default(),
    );
    Some(figures)
}

#[test]
fn so_are_jupedsims_crowds_in_a_hall_with_four_doors_and_at_a_sparse_fork() {
    for (layout, secs) in [("hall", 400), ("fork", 600)] {
        simulated(layout, secs).inspect(|figures| figures.assert_good(layout));
    }
}

#[test]
#[ignore = "a measurement: a jammed crowd takes long to simulate"]
fn and_its_dense_streams_that_shove_past_each_other() {
    simulated("corridor", 600).inspect(|figures| figures.assert_good("corridor"));
}
