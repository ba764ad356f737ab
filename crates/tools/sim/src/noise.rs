//! Random textures. Drawing a number for every pixel would cost more than the rendering, so each
//! image reads these at an offset of its own.

use std::sync::LazyLock;

use pedway_core::limits::MAX_IMAGE_SIDE;

use crate::rng::{Purpose, SeededRng};

/// The textures repeat after this many pixels, both ways.
const PERIOD: usize = 512;

/// Noise that is independent from pixel to pixel.
pub(crate) static WHITE: LazyLock<Texture> = LazyLock::new(|| Texture::blurred(0));
/// Noise in grains a few pixels wide.
pub(crate) static GRAIN: LazyLock<Texture> = LazyLock::new(|| Texture::blurred(1));
/// Noise in blotches about a dozen pixels wide.
pub(crate) static BLOTCH: LazyLock<Texture> = LazyLock::new(|| Texture::blurred(4));

/// A repeating image of standard normal values.
pub(crate) struct Texture {
    values: Vec<f32>,
}

/// A texture from some offset on.
#[derive(Clone, Copy)]
pub(crate) struct Patch<'a> {
    values: &'a [f32],
    start: usize,
}

impl Texture {
    fn blurred(radius: usize) -> Self {
        let mut rng = SeededRng::new(0, Purpose::Texture, radius as u64);
        let count = PERIOD * PERIOD;
        let mut values: Vec<f32> = (0..count).map(|_| rng.normal(0.0, 1.0) as f32).collect();
        for step in [1, PERIOD, 1, PERIOD] {
            let sum_from =
                |at: usize| (0..=2 * radius).map(|k| values[(at + k * step) % count]).sum();
            values = (0..count).map(sum_from).collect();
        }
        let deviation =
            (values.iter().map(|value| value * value).sum::<f32>() / count as f32).sqrt();
        // The tail repeats the head, so that a row can run past the end.
        let looped = values.iter().cycle().take(count + MAX_IMAGE_SIDE);
        Self { values: looped.map(|value| value / deviation).collect() }
    }

    pub(crate) fn patch(&self, rng: &mut SeededRng) -> Patch<'_> {
        Patch { values: &self.values, start: rng.index_below(PERIOD * PERIOD) }
    }
}

impl<'a> Patch<'a> {
    pub(crate) fn row(self, row: usize, width: usize) -> &'a [f32] {
        &self.values[(self.start + row * PERIOD) % (PERIOD * PERIOD)..][..width]
    }
}

/// The value that a standard normal exceeds with probability `share`, by the logistic
/// approximation.
pub(crate) fn normal_threshold(share: f32) -> f32 {
    match share {
        ..=0.0 => f32::INFINITY,
        1.0.. => f32::NEG_INFINITY,
        _ => ((1.0 - share) / share).ln() / 1.7,
    }
}
