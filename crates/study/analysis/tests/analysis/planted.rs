//! Datasets whose parameters are known: crowds that split and walk as the model says, one after
//! another through the Glow area, among people whom the refinement must drop.

use std::io::{self, Write};

use pedway_core::Timestamp;
use pedway_core::site::ModelSettings;
use pedway_dataset::{CSV_HEADER, Row};
use pedway_model::{Diagram, Solver};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Exp1, StandardNormal};

/// 2019-11-09 18:00 UTC.
const FIRST_EVENING: Timestamp = Timestamp::from_micros(1_573_322_400_000_000);
const CROWDS_IN_EVENING: usize = 3000;

/// One crowd in this many has intruders.
pub(crate) const INTRUDERS_EVERY: usize = 25;

pub(crate) struct Plan {
    pub(crate) model: ModelSettings,
    pub(crate) seed: u64,
    pub(crate) crowds: usize,
    pub(crate) n_max: usize,
    pub(crate) fps: f64,
    /// How long each crowd is in view.
    pub(crate) crowd_secs: f64,
    /// Whether people take the paths that the model gives them, or only its counts stand and their
    /// speeds have nothing to do with their paths, as the paper found.
    pub(crate) sorts_by_speed: bool,
}

/// Someone who walks straight, at a steady speed, to `end_m`.
#[derive(Clone, Copy)]
struct Walker {
    secs: [f64; 2],
    end_m: [f64; 2],
    speed: f64,
    /// Radians from the flow, towards path B.
    veer: f64,
}

impl Plan {
    /// Writes the CSV, and returns how many trajectories the paper's refinement should keep.
    pub(crate) fn write(&self, mut out: impl Write) -> io::Result<usize> {
        writeln!(out, "{CSV_HEADER}")?;
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        let (mut next_id, mut next_frame, mut kept, mut text) = (0, 0, 0, Vec::new());
        for index in 0..self.crowds {
            let (evening, so_far) = (index / CROWDS_IN_EVENING, index % CROWDS_IN_EVENING);
            next_frame = next_frame.max((evening as f64 * 86_400.0 * self.fps) as u64);
            let phase = so_far as f64 / self.crowds.min(CROWDS_IN_EVENING) as f64;
            let busy = 0.3 + 0.7 * (phase * std::f64::consts::PI).sin();
            let n = 1 + (self.n_max as f64 * busy * rng.random::<f64>()) as usize;
            let mut scene = self.crowd(n, &mut rng);
            kept += n;
            if index % INTRUDERS_EVERY == 0 {
                scene.extend(self.intruders());
                kept += 2;
            }
            text.clear();
            next_frame = self.play(&scene, next_id, next_frame, &mut text);
            next_id += scene.len() as u64;
            out.write_all(&text)?;
        }
        out.flush().map(|()| kept)
    }

    fn crowd(&self, n: usize, rng: &mut ChaCha8Rng) -> Vec<Walker> {
        let (model, diagram) = (&self.model, Diagram::of(&self.model));
        let lambda = model.lambda_mu + model.lambda_beta * rng.sample::<f64, _>(Exp1);
        let mut normal = |sigma: f64| sigma * rng.sample::<f64, _>(StandardNormal);
        let lambda = lambda + normal(model.lambda_sigma);
        let offsets: Vec<f64> = (0..n).map(|_| normal(model.sigma)).collect();
        let mut sorted = offsets.clone();
        let (mut on_a, mut on_b) = Solver::new(diagram, model.policy).split(&mut sorted, lambda);
        if !self.sorts_by_speed {
            (on_a, on_b) = offsets.split_at(on_a.len());
        }
        let mut crowd = Vec::new();
        for (offsets, end_y_m, veer) in [(on_a, 3.7, -0.12), (on_b, 6.9, 0.55)] {
            crowd.extend(offsets.iter().map(|&offset| Walker {
                secs: [0.0, self.crowd_secs],
                end_m: [1.3, end_y_m + normal(0.5).clamp(-1.5, 1.5)],
                speed: diagram.speed(offsets.len() as f64, offset).clamp(0.16, 1.49),
                veer: veer + normal(0.1),
            }));
        }
        crowd
    }

    /// Three for the speed rule and two for the mean, among the crowd. After it, one walker against
    /// the flow, one who meets them, one who meets that one later, and two who just escape.
    fn intruders(&self) -> [Walker; 10] {
        let (after, alone) = (self.crowd_secs + 1.0, Diagram::of(&self.model).speed(1.0, 0.0));
        let walker = |secs, speed| Walker { secs, end_m: [1.3, 4.5], speed, veer: 0.0 };
        let later = |from: f64, to: f64, speed| walker([after + from, after + to], speed);
        [
            walker([0.0, 1.0], 4.0),
            // A cyclist against the flow is gone before the counterflow rule could spread.
            walker([0.0, 1.0], -4.0),
            walker([0.0, 3.0], 0.02),
            walker([0.0, 2.0], 2.0),
            walker([0.0, 3.0], 0.1),
            later(3.0, 4.0, -1.0),
            later(1.0, 5.0, alone),
            later(5.0, 7.0, alone),
            later(0.0, 2.0, alone),
            later(6.0, 9.0, alone),
        ]
    }

    /// Appends the rows of `scene`, and returns the frame at which the next may begin.
    fn play(&self, scene: &[Walker], first_id: u64, first_frame: u64, text: &mut Vec<u8>) -> u64 {
        let last_secs = scene.iter().map(|walker| walker.secs[1]).fold(0.0, f64::max);
        let frames = ((last_secs + 2.5) * self.fps) as u64;
        for step in 0..frames {
            let (frame, secs) = (first_frame + step, step as f64 / self.fps);
            let in_view = |(w, _): &(&Walker, u64)| (w.secs[0]..=w.secs[1]).contains(&secs);
            for (walker, id) in scene.iter().zip(first_id..).filter(in_view) {
                let velocity =
                    [-walker.veer.cos(), walker.veer.sin()].map(|way| way * walker.speed);
                let at = [0, 1].map(|i| walker.end_m[i] - velocity[i] * (walker.secs[1] - secs));
                let row = Row {
                    time: Some(FIRST_EVENING.plus_secs(frame as f64 / self.fps)),
                    frame: Some(frame),
                    smoothed_m: Some(at),
                    velocity_m_per_s: Some(velocity),
                    height_m: Some(1.7),
                    route: if walker.end_m[1] < 5.24 { "A" } else { "B" },
                    interpolated: Some(false),
                    ..Row::new(id, at)
                };
                row.push_csv(text);
            }
        }
        first_frame + frames
    }
}
