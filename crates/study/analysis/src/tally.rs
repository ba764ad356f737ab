//! Counts and speeds summed over frames, in consecutive blocks of time.

use std::collections::BTreeMap;

use crate::direction::Direction;
use crate::load::{Sample, length};
use crate::moments::Moments;
use crate::refine::{FrameStatus, NO_PATH, Refined};

/// The paper's error bars come from this many consecutive parts of the data.
pub(crate) const PARTS: usize = 10;

/// Each part has up to this many blocks, which the bootstrap resamples.
const MAX_BLOCKS_IN_PART: usize = 10;

/// A block has at least this many decorrelated frames if the data allow, which is half a minute or
/// more.
const FRAMES_IN_BLOCK: usize = 8;

/// How many blocks this many decorrelated frames make.
pub(crate) fn block_count(frames: usize) -> usize {
    PARTS * (frames / (PARTS * FRAMES_IN_BLOCK)).clamp(1, MAX_BLOCKS_IN_PART)
}

/// Bins of width 0.05 from 0 to 6, and one for all beyond. They suit speeds and λ alike.
#[derive(Clone, Debug, Default)]
pub(crate) struct Histogram(pub(crate) Vec<f64>);

impl Histogram {
    pub(crate) const WIDTH: f64 = 0.05;
    pub(crate) const BINS: usize = 120;

    fn add(&mut self, value: f64) {
        *grow_to(&mut self.0, ((value * Self::WIDTH.recip()) as usize).min(Self::BINS)) += 1.0;
    }

    pub(crate) fn total(&self) -> f64 {
        self.0.iter().sum()
    }

    /// The middle of each bin but the last, and the probability density in it.
    pub(crate) fn densities(&self) -> impl Iterator<Item = [f64; 2]> {
        let scale = self.total().max(1.0) * Self::WIDTH;
        let count = |bin: usize| self.0.get(bin).copied().unwrap_or(0.0);
        (0..Self::BINS).map(move |bin| [(bin as f64 + 0.5) * Self::WIDTH, count(bin) / scale])
    }
}

/// What is summed at one value of a count.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct AtCount {
    /// Speeds on each path, when that path holds this many.
    pub(crate) local: [Moments; 2],
    /// Speeds on each path, when both together hold this many.
    pub(crate) global: [Moments; 2],
    /// The sum of all speeds, once for each frame of this many.
    pub(crate) flow: Moments,
    /// The count on each path, once for each frame of this many.
    pub(crate) on_path: [Moments; 2],
}

/// The sums over one stretch of time.
#[derive(Clone, Debug, Default)]
pub(crate) struct Block {
    pub(crate) at_count: Vec<AtCount>,
    /// For each N, the decorrelated frames with each N_B.
    pub(crate) splits: BTreeMap<usize, Vec<f64>>,
}

impl Block {
    pub(crate) fn sum<'a>(blocks: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut total = Self::default();
        for block in blocks {
            for (n, part) in block.at_count.iter().enumerate() {
                let sum = grow_to(&mut total.at_count, n);
                sum.flow += part.flow;
                for path in 0..2 {
                    sum.local[path] += part.local[path];
                    sum.global[path] += part.global[path];
                    sum.on_path[path] += part.on_path[path];
                }
            }
            for (&n, frames) in &block.splits {
                total.frames_of(n).iter_mut().zip(frames).for_each(|(sum, part)| *sum += part);
            }
        }
        total
    }

    pub(crate) fn decorrelated_frames(&self) -> f64 {
        self.splits.values().flatten().sum()
    }

    fn frames_of(&mut self, n: usize) -> &mut [f64] {
        self.splits.entry(n).or_insert_with(|| vec![0.0; n + 1])
    }
}

#[derive(Default)]
pub(crate) struct Tally {
    /// The blocks are in time order and hold equally many decorrelated frames. Their number is a
    /// multiple of [`PARTS`].
    pub(crate) blocks: Vec<Block>,
    pub(crate) total: Block,
    /// Speeds, by the count on their path and by path.
    pub(crate) speeds: Vec<[Histogram; 2]>,
    /// λ_p, over all frames that have people on both paths, and by N.
    pub(crate) lambda: Histogram,
    pub(crate) lambda_by_n: Vec<Histogram>,
    /// Speeds, by the number of all who are kept in the frame and by direction.
    pub(crate) in_view: Vec<[Moments; Direction::ALL.len()]>,
}

impl Tally {
    pub(crate) fn of(refined: &Refined) -> Self {
        let decorrelated = refined.count_frames(FrameStatus::Decorrelated);
        let blocks = block_count(decorrelated);
        let mut tally = Self { blocks: vec![Block::default(); blocks], ..Self::default() };
        let (mut so_far, mut block) = (0, 0);
        for (frame, is_decorrelated) in refined.used_frames() {
            if is_decorrelated {
                (block, so_far) = (so_far * blocks / decorrelated, so_far + 1);
            }
            let [n_a, n_b] = tally.add(block, refined, frame);
            if is_decorrelated {
                tally.blocks[block].frames_of(n_a + n_b)[n_b] += 1.0;
            }
        }
        tally.total = Block::sum(&tally.blocks);
        tally
    }

    /// Adds the speeds of one frame, and returns the count on each path.
    fn add<'a>(&mut self, block: usize, refined: &Refined<'a>, frame: &'a [Sample]) -> [usize; 2] {
        let (mut everyone, mut speeds) = ([0; NO_PATH + 1], [Moments::default(); 2]);
        refined.kept(frame).for_each(|(_, path)| everyone[path] += 1);
        let counts = [everyone[0], everyone[1]];
        let n = counts[0] + counts[1];
        grow_to(&mut self.speeds, n);
        let by_direction = grow_to(&mut self.in_view, n + everyone[NO_PATH]);
        for (sample, path) in refined.kept(frame) {
            let Some(speed) = sample.velocity_m_per_s().map(length) else { continue };
            by_direction[refined.directions[sample.track()] as usize].add(speed);
            if path != NO_PATH {
                speeds[path].add(speed);
                self.speeds[counts[path]][path].add(speed);
            }
        }
        if n == 0 {
            return counts;
        }

        let at_count = &mut self.blocks[block].at_count;
        let means = speeds.map(Moments::mean);
        let flow = |path: usize| means[path].or((counts[path] == 0).then_some(0.0));
        let at_n = grow_to(at_count, n);
        if let [Some(on_a), Some(on_b)] = [0, 1].map(flow) {
            at_n.flow.add(on_a * counts[0] as f64 + on_b * counts[1] as f64);
        }
        for path in 0..2 {
            at_count[n].on_path[path].add(counts[path] as f64);
            at_count[n].global[path] += speeds[path];
            at_count[counts[path]].local[path] += speeds[path];
        }
        // The ratio has no value while everyone on A stands.
        if let [Some(on_a), Some(on_b)] = means
            && on_a > 0.0
        {
            let lambda = (on_b / on_a).powi(2);
            self.lambda.add(lambda);
            grow_to(&mut self.lambda_by_n, n).add(lambda);
        }
        counts
    }

    /// Each number in view at which anyone in `direction` has a speed, with their speeds.
    pub(crate) fn speeds_going(&self, direction: Direction) -> Vec<(f64, Moments)> {
        let all = self.in_view.iter().enumerate().map(|(n, by)| (n as f64, by[direction as usize]));
        all.filter(|(_, speeds)| speeds.count > 0.0).collect()
    }

    /// The most who are kept in one frame, on any path or none.
    pub(crate) fn most_in_view(&self) -> usize {
        self.in_view.len().saturating_sub(1)
    }

    /// The sums over each of the [`PARTS`].
    pub(crate) fn parts(&self) -> Vec<Block> {
        self.blocks.chunks(self.blocks.len() / PARTS).map(Block::sum).collect()
    }
}

/// The entry at `index`, for which the list grows if it must.
fn grow_to<T: Clone + Default>(list: &mut Vec<T>, index: usize) -> &mut T {
    if list.len() <= index {
        list.resize(index + 1, T::default());
    }
    &mut list[index]
}
