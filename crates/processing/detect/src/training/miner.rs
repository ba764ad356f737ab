//! Hard example mining, on the very windows that the detector would classify.

use pedway_core::Detection;
use pedway_core::site::DetectSettings;
use pedway_stitch::HeightMap;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::examples::{Example, Examples, Target};
use crate::descriptor::OUTLINE;
use crate::perceptron::OFFSET_UNIT_M;
use crate::surface::Window;
use crate::{Detector, Network};

/// A window this far beyond a head's rim may be called either, as long as it points at the head.
const BESIDE_HEAD_M: f64 = 0.06;
/// A head that no window is on falls to the nearest one within this of its rim.
const FALLBACK_M: f64 = 0.13;
/// A window whose level is further than this from a head's height is on something else.
const MAX_HEIGHT_GAP_M: f64 = 0.4;
/// An answer this far from right makes an example hard.
const HARD_SCORE_ERROR: f64 = 0.05;
const HARD_POSITION_ERROR_M: f64 = 0.05;
/// The screen errs far more often than the classifier, and has less to learn from each error.
const SCREEN_SHARE: f64 = 0.3;
/// The screen goes on learning, so the classifier must also know much of what it rejects.
const LEAST_SCREEN_SCORE: f64 = 0.01 / 3.0;

/// A head known to be in a map.
#[derive(Clone, Copy, Debug)]
pub struct Label {
    /// World x and y of its middle.
    pub position_m: [f64; 2],
    /// The height of its top above the floor, if known.
    pub height_m: Option<f64>,
    /// A window this near its middle is on it: [`Self::HEAD_RADIUS_M`], or more for an umbrella.
    pub radius_m: f64,
    /// False if no camera sees it. Then it is neither asked for nor refused.
    pub is_in_view: bool,
}

impl Label {
    /// The radius of a bare head.
    pub const HEAD_RADIUS_M: f64 = 0.09;
}

/// Collects examples with the help of the network so far.
pub struct Miner {
    detector: Detector,
    easy_share: f64,
    rng: ChaCha8Rng,
}

impl Miner {
    /// Keeps every example that `network` finds hard, `easy_share` of the other heads, and half
    /// that share of the rest.
    pub fn new(settings: &DetectSettings, network: Network, easy_share: f64, seed: u64) -> Self {
        Self {
            detector: Detector::new(settings, network),
            easy_share,
            rng: ChaCha8Rng::seed_from_u64(seed),
        }
    }

    /// Adds examples from the part of `map` where `is_labelled`; there, `labels` must hold every head.
    pub fn mine(
        &mut self,
        map: &HeightMap,
        labels: &[Label],
        is_labelled: impl Fn([f64; 2]) -> bool,
        examples: &mut Examples,
    ) {
        self.detector.propose(map);
        let mut windows = std::mem::take(&mut self.detector.windows);
        windows.retain(|window| is_labelled(window.middle_m(map)));
        let matches: Vec<_> =
            windows.iter().map(|&window| nearest_label(map, window, labels)).collect();
        for (&window, &matched) in windows.iter().zip(&matches) {
            let best_on = matched.filter(|&(label, distance_m)| {
                matches
                    .iter()
                    .flatten()
                    .all(|&(other, other_m)| other != label || other_m >= distance_m)
            });
            let truth = Truth { map, labels, best_on: best_on.map(|(label, _)| label) };
            self.mine_proposal(window, truth, examples);
        }
    }

    /// Follows one proposal through the detector's steps, and keeps examples from each.
    fn mine_proposal(&mut self, mut window: Window, truth: Truth, examples: &mut Examples) {
        let map = truth.map;
        if let Some(guess) = self.detector.screen(map, window) {
            let (target, is_hard) = truth.judge(window, &guess);
            let is_nearly_lost = target.is_head == Some(true) && guess.score < 0.5;
            if self.keeps(target, is_hard) && (is_nearly_lost || self.rng.random_bool(SCREEN_SHARE))
            {
                examples.outlines.push(Example::new(&self.detector.descriptor()[OUTLINE], target));
            }
            if guess.score < LEAST_SCREEN_SCORE && target.is_head != Some(true) {
                return;
            }
            window = self.detector.window_on(map, &guess).unwrap_or(window);
        }
        let head = self.mine_window(window, truth, examples);
        if let Some(closer) = self.detector.second_window(map, window, &head) {
            self.mine_window(closer, truth, examples);
        }
    }

    fn mine_window(&mut self, window: Window, truth: Truth, examples: &mut Examples) -> Detection {
        let head = self.detector.classify(truth.map, window);
        let (target, is_hard) = truth.judge(window, &head);
        if self.keeps(target, is_hard) {
            examples.whole.push(Example::new(self.detector.descriptor(), target));
        }
        head
    }

    fn keeps(&mut self, target: Target, is_hard: bool) -> bool {
        // Heads are the rarer class, and teach position too.
        let easy_share =
            if target.is_head == Some(false) { self.easy_share / 2.0 } else { self.easy_share };
        let has_target = target.is_head.is_some() || target.offset.is_some();
        has_target && (self.rng.random::<f64>() < easy_share || is_hard)
    }
}

/// What is known of one proposal and the windows that follow from it.
#[derive(Clone, Copy)]
struct Truth<'a> {
    map: &'a HeightMap,
    labels: &'a [Label],
    /// The label to which no other proposal is nearer.
    best_on: Option<usize>,
}

impl Truth<'_> {
    /// Returns the right answer for a window, and whether `answer` is far from it.
    fn judge(self, window: Window, answer: &Detection) -> (Target, bool) {
        let Self { map, labels, best_on } = self;
        let (target, position_error_m) = match nearest_label(map, window, labels) {
            None => (Target { is_head: Some(false), offset: None }, 0.0),
            Some((index, distance_m)) => {
                let ([x_m, y_m], is_best) = (labels[index].position_m, best_on == Some(index));
                let target = target_near(map, window, &labels[index], distance_m, is_best);
                (target, (answer.x_m - x_m).hypot(answer.y_m - y_m))
            }
        };
        let is_hard = match target.is_head {
            Some(true) => {
                answer.score < 1.0 - HARD_SCORE_ERROR || position_error_m > HARD_POSITION_ERROR_M
            }
            Some(false) => answer.score > HARD_SCORE_ERROR,
            None => {
                answer.score > HARD_SCORE_ERROR && position_error_m > 2.0 * HARD_POSITION_ERROR_M
            }
        };
        (target, is_hard)
    }
}

/// The index of the head that a window could be on, and its distance beyond the rim.
fn nearest_label(map: &HeightMap, window: Window, labels: &[Label]) -> Option<(usize, f64)> {
    let [x_m, y_m] = window.middle_m(map);
    let level_m = f64::from(window.level_mm) / 1000.0;
    let at_level = |label: &Label| {
        label.height_m.is_none_or(|top_m| (top_m - level_m).abs() < MAX_HEIGHT_GAP_M)
    };
    let distance_m = |label: &Label| {
        let [dx_m, dy_m] = [label.position_m[0] - x_m, label.position_m[1] - y_m];
        (dx_m * dx_m + dy_m * dy_m).sqrt() - label.radius_m
    };
    let candidates = labels.iter().enumerate().filter(|(_, label)| at_level(label));
    let nearest = candidates
        .map(|(index, label)| (index, distance_m(label)))
        .min_by(|a, b| a.1.total_cmp(&b.1));
    nearest.filter(|&(_, distance_m)| distance_m < FALLBACK_M)
}

fn target_near(
    map: &HeightMap,
    window: Window,
    label: &Label,
    distance_m: f64,
    is_best: bool,
) -> Target {
    let is_head = match distance_m {
        _ if label.is_in_view && (is_best || distance_m < 0.0) => Some(true),
        ..BESIDE_HEAD_M => None,
        _ if is_best => None,
        _ => Some(false),
    };
    let [x_m, y_m] = window.middle_m(map);
    let rise_m = label.height_m.unwrap_or(f64::NAN) - f64::from(window.level_mm) / 1000.0;
    let offset_m = [label.position_m[0] - x_m, label.position_m[1] - y_m, rise_m];
    let offset = offset_m.map(|metres| (metres / OFFSET_UNIT_M) as f32);
    Target { is_head, offset: (is_head != Some(false)).then_some(offset) }
}
