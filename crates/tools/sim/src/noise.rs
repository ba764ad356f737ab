//! Random textures. Drawing a number for every pixel would cost more than the rendering, so each
//! image reads these at an offset of its own.

use std::sync::OnceLock;

use pedway_core::limits::MAX_IMAGE_SIDE;

use crate::rng::{Purpose, SeededRng};

/// The textures repeat after this many pixels, both ways.
const PERIOD: usize = 512;

/// The radii of noise that is independent from pixel to pixel, that comes in grains a few pixels
/// wide, and that comes in blotches about a dozen wide.
pub(crate) const WHITE: usize = 0;
pub(crate) const GRAIN: usize = 1;
pub(crate) const BLOTCH: usize = 4;
const MAX_RADIUS: usize = 10;

/// A repeating image of standard normal values.
struct Texture {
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
}

impl<'a> Patch<'a> {
    /// Draws a patch of noise that is blurred over `radius` pixels.
    pub(crate) fn sample(radius: usize, rng: &mut SeededRng) -> Self {
        static TEXTURES: [OnceLock<Texture>; MAX_RADIUS + 1] = [const { OnceLock::new() }; _];
        let radius = radius.min(MAX_RADIUS);
        let texture = TEXTURES[radius].get_or_init(|| Texture::blurred(radius));
        Self { values: &texture.values, start: rng.index_below(PERIOD * PERIOD) }
    }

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
