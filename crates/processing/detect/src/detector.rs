//! Proposes windows, classifies them, and keeps one per head by non-maximum suppression.

use kiddo::{ImmutableKdTree, SquaredEuclidean};
use pedway_core::site::DetectSettings;
use pedway_core::{Detection, vectorized};
use pedway_stitch::HeightMap;

use crate::Network;
use crate::descriptor::{Descriptor, FEATURES, OUTLINE, describe, describe_outline};
use crate::peaks::PeakProposer;
use crate::perceptron::{Activations, OFFSET_UNIT_M, OUTPUTS, logistic};
use crate::proposer::Proposer;
use crate::surface::{Surface, Window};

/// Two heads are never closer than this, even cheek to cheek.
const MIN_SEPARATION_M: f64 = 0.17;

/// No map holds anything higher.
const MAX_LEVEL_MM: i16 = 4000;

/// The screen passes a window that it gives this score.
const SCREEN_SCORE: f64 = 0.1;

/// A window that scores this much is centred on the head that it predicts, and classified again.
const RECENTRE_SCORE: f64 = 0.03;

/// That is needless if the screen has centred it to within this, and the classifier is this sure.
const CENTRED_M: f64 = 0.04;
const SURE_SCORE: f64 = 0.95;

/// A window this near a sure head is on that head.
const SAME_HEAD_M: f64 = 0.12;

/// Finds the heads in one height map after another. It keeps nothing from one to the next.
#[derive(Clone)]
pub struct Detector {
    network: Network,
    weak_threshold: f64,
    min_height_mm: i16,
    surface: Surface,
    proposer: Proposer,
    peak_proposer: PeakProposer,
    pub(crate) windows: Vec<Window>,
    passed: Vec<(f64, Window)>,
    descriptor: Box<Descriptor>,
    activations: Box<Activations>,
    is_suppressed: Vec<bool>,
    positions_m: Vec<[f64; 2]>,
}

impl Detector {
    /// Makes a detector that uses `network`. It does not read the file that `settings.weights`
    /// names.
    pub fn new(settings: &DetectSettings, network: Network) -> Self {
        Self {
            network,
            weak_threshold: settings.weak_threshold,
            min_height_mm: (settings.min_height_m * 1000.0) as i16,
            surface: Surface::default(),
            proposer: Proposer::default(),
            peak_proposer: PeakProposer::default(),
            windows: Vec::new(),
            passed: Vec::new(),
            descriptor: Box::new([0; FEATURES]),
            activations: Box::default(),
            is_suppressed: Vec::new(),
            positions_m: Vec::new(),
        }
    }

    /// Replaces `heads` with all that reach the weak threshold, surest first. They may lie up to
    /// about 0.35 m outside the site's area.
    pub fn detect(&mut self, map: &HeightMap, heads: &mut Vec<Detection>) {
        heads.clear();
        self.propose(map);
        let is_screened = self.screen_windows(map);
        for index in 0..self.windows.len() {
            let window = self.windows[index];
            let is_found = |position_m| is_screened && is_on_sure_head(position_m, heads);
            if is_found(window.middle_m(map)) {
                continue;
            }
            let mut head = self.classify(map, window);
            if is_found([head.x_m, head.y_m]) {
                continue;
            }
            if let Some(closer) = self.second_window(map, window, &head) {
                head = self.classify(map, closer);
            }
            if head.score >= self.weak_threshold {
                heads.push(head);
            }
        }
        self.non_maximum_suppression(heads);
    }

    pub(crate) fn propose(&mut self, map: &HeightMap) {
        vectorized(
            #[inline(always)]
            || {
                self.surface.load(map);
                let Self { surface, min_height_mm, windows, .. } = self;
                match self.network.screen {
                    Some(_) => self.proposer.propose(surface, *min_height_mm, windows),
                    None => self.peak_proposer.propose(surface, *min_height_mm, windows),
                }
            },
        );
    }

    /// Keeps the windows that the screen passes, centred and likeliest first. Returns whether there
    /// is a screen.
    fn screen_windows(&mut self, map: &HeightMap) -> bool {
        self.passed.clear();
        for index in 0..self.windows.len() {
            let window = self.windows[index];
            let Some(guess) = self.screen(map, window) else { return false };
            if guess.score >= SCREEN_SCORE {
                self.passed.push((guess.score, self.window_on(map, &guess).unwrap_or(window)));
            }
        }
        self.passed.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.windows.clear();
        self.windows.extend(self.passed.iter().map(|&(_, window)| window));
        true
    }

    /// Makes a quick guess from a window's outline, if the network has a screen. The outline stays
    /// in `self.descriptor`.
    pub(crate) fn screen(&mut self, map: &HeightMap, window: Window) -> Option<Detection> {
        let screen = self.network.screen.as_ref()?;
        let outputs = vectorized(
            #[inline(always)]
            || {
                describe_outline(&self.surface, window, &mut self.descriptor);
                screen.evaluate(&self.descriptor[OUTLINE], &mut self.activations)
            },
        );
        Some(detection(map, window, outputs))
    }

    /// Scores a window and regresses its head's position. The descriptor stays in
    /// `self.descriptor`.
    pub(crate) fn classify(&mut self, map: &HeightMap, window: Window) -> Detection {
        let outputs = vectorized(
            #[inline(always)]
            || {
                describe(map, &self.surface, window, &mut self.descriptor);
                self.network.classifier.evaluate(&*self.descriptor, &mut self.activations)
            },
        );
        detection(map, window, outputs)
    }

    /// The window that is centred on `head`, if the one that found it may have misjudged it.
    pub(crate) fn second_window(
        &self,
        map: &HeightMap,
        first: Window,
        head: &Detection,
    ) -> Option<Window> {
        let [x_m, y_m] = first.middle_m(map);
        let is_centred = (head.x_m - x_m).abs().max((head.y_m - y_m).abs()) < CENTRED_M;
        let is_settled = self.network.screen.is_some() && is_centred && head.score >= SURE_SCORE;
        if is_settled || head.score < RECENTRE_SCORE {
            return None;
        }
        self.window_on(map, head).filter(|&closer| closer != first)
    }

    #[cfg(feature = "training")]
    pub(crate) fn descriptor(&self) -> &Descriptor {
        &self.descriptor
    }

    pub(crate) fn window_on(&self, map: &HeightMap, head: &Detection) -> Option<Window> {
        let [column, row] =
            map.column_and_row(head.x_m, head.y_m).map(|cell| (cell + 1.0) as usize);
        // A head that is cut, or seen from the side, may show nothing at its middle.
        let level_mm = ((head.height_m * 1000.0) as i16).clamp(self.min_height_mm, MAX_LEVEL_MM);
        match self.network.screen {
            Some(_) => self.surface.window_at_level(column, row, level_mm),
            None => self.surface.window(column, row, self.min_height_mm),
        }
    }

    /// Sorts the heads by score, and drops each that is too close to a better one.
    fn non_maximum_suppression(&mut self, heads: &mut Vec<Detection>) {
        heads.sort_unstable_by(|a, b| {
            b.score.total_cmp(&a.score).then(a.y_m.total_cmp(&b.y_m)).then(a.x_m.total_cmp(&b.x_m))
        });
        self.positions_m.clear();
        self.positions_m.extend(heads.iter().map(|head| [head.x_m, head.y_m]));
        let Ok(tree) = ImmutableKdTree::<f64, 2>::new_from_slice(&self.positions_m) else { return };
        self.is_suppressed.clear();
        self.is_suppressed.resize(heads.len(), false);
        for (index, position_m) in self.positions_m.iter().enumerate() {
            if self.is_suppressed[index] {
                continue;
            }
            let near =
                tree.query(position_m).within::<SquaredEuclidean<f64>>(MIN_SEPARATION_M.powi(2));
            for neighbour in near.unsorted().execute() {
                self.is_suppressed[neighbour.item as usize] |= neighbour.item as usize > index;
            }
        }
        let mut flags = self.is_suppressed.iter();
        heads.retain(|_| flags.next() == Some(&false));
    }
}

fn is_on_sure_head([x_m, y_m]: [f64; 2], heads: &[Detection]) -> bool {
    let is_near = |head: &&Detection| {
        (head.x_m - x_m).powi(2) + (head.y_m - y_m).powi(2) < SAME_HEAD_M.powi(2)
    };
    heads.iter().filter(is_near).any(|head| head.score >= SURE_SCORE)
}

fn detection(map: &HeightMap, window: Window, [log_odds, dx, dy, dz]: [f32; OUTPUTS]) -> Detection {
    let [x_m, y_m] = window.middle_m(map);
    let metres = |offset: f32| f64::from(offset.clamp(-4.0, 4.0)) * OFFSET_UNIT_M;
    Detection {
        x_m: x_m + metres(dx),
        y_m: y_m + metres(dy),
        height_m: f64::from(window.level_mm) / 1000.0 + metres(dz),
        score: logistic(log_odds).into(),
    }
}
