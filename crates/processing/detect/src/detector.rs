//! Proposes windows, classifies them, and keeps one per head by non-maximum suppression.

use kiddo::{ImmutableKdTree, SquaredEuclidean};
use pedway_core::site::DetectSettings;
use pedway_core::{Detection, vectorized};
use pedway_stitch::HeightMap;

use crate::Network;
use crate::descriptor::{Descriptor, FEATURES, describe};
use crate::network::{Activations, OFFSET_UNIT_M, logistic};
use crate::proposer::Proposer;
use crate::surface::{Surface, Window};

/// Two heads are never closer than this, even cheek to cheek.
const MIN_SEPARATION_M: f64 = 0.17;

/// A window that scores this much is centred on the head that it predicts, and classified again.
pub(crate) const RECENTRE_SCORE: f64 = 0.03;

/// Finds the heads in one height map after another. It keeps nothing from one to the next.
#[derive(Clone)]
pub struct Detector {
    network: Network,
    weak_threshold: f64,
    min_height_mm: i16,
    surface: Surface,
    proposer: Proposer,
    pub(crate) windows: Vec<Window>,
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
            windows: Vec::new(),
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
        for index in 0..self.windows.len() {
            let window = self.windows[index];
            let mut head = self.classify(map, window);
            if head.score >= RECENTRE_SCORE
                && let Some(closer) = self.window_on(map, &head).filter(|&closer| closer != window)
            {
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
                self.proposer.propose(&self.surface, self.min_height_mm, &mut self.windows);
            },
        );
    }

    /// Scores a window and regresses its head's position. The descriptor stays in
    /// `self.descriptor`.
    pub(crate) fn classify(&mut self, map: &HeightMap, window: Window) -> Detection {
        let [log_odds, dx, dy, dz] = vectorized(
            #[inline(always)]
            || {
                describe(&self.surface, window, &mut self.descriptor);
                self.network.evaluate(&self.descriptor, &mut self.activations)
            },
        );
        let [x_m, y_m] = window.middle_m(map);
        let metres = |offset: f32| f64::from(offset.clamp(-4.0, 4.0)) * OFFSET_UNIT_M;
        Detection {
            x_m: x_m + metres(dx),
            y_m: y_m + metres(dy),
            height_m: f64::from(window.level_mm) / 1000.0 + metres(dz),
            score: logistic(log_odds).into(),
        }
    }

    #[cfg(feature = "training")]
    pub(crate) fn descriptor(&self) -> &Descriptor {
        &self.descriptor
    }

    pub(crate) fn window_on(&self, map: &HeightMap, head: &Detection) -> Option<Window> {
        let [column, row] =
            map.column_and_row(head.x_m, head.y_m).map(|cell| (cell + 1.0) as usize);
        self.surface.window(column, row, self.min_height_mm)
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
