//! Canvases as an animated GIF, which plays anywhere and needs no codec.

use std::io::{self, Write};

use crate::canvas::Canvas;
use crate::colour::{Colour, SERIES};

const GREYS: usize = 46;
/// Each series colour is mixed with a few greys, in several strengths.
const BACKGROUND_GREYS: [f64; 3] = [0.04, 0.3, 0.7];
const STRENGTHS: [f64; 10] = [0.04, 0.07, 0.14, 0.25, 0.37, 0.5, 0.62, 0.75, 0.87, 1.0];

/// Players slow a shorter delay down to a tenth of a second.
const MIN_DELAY_CS: u16 = 2;

/// A GIF that loops, written frame by frame.
pub struct Animation<W: Write> {
    encoder: gif::Encoder<W>,
    size_px: [u16; 2],
    palette: Vec<Colour>,
    /// The palette index of each colour met so far, by its six high bits a channel.
    nearest: Vec<Option<u8>>,
    /// Delays are whole hundredths of a second; this is what rounding has left over.
    delay_remainder_cs: f64,
}

impl<W: Write> Animation<W> {
    /// Starts a GIF for canvases of the size of `like`. It fails if `out` does.
    pub fn new(out: W, like: &Canvas) -> io::Result<Self> {
        let size_px = like.size_px().map(|side| side as u16);
        let palette = palette();
        let rgb: Vec<u8> = palette.iter().flat_map(|&Colour([r, g, b, _])| [r, g, b]).collect();
        let mut encoder = gif::Encoder::new(out, size_px[0], size_px[1], &rgb).map_err(into_io)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(into_io)?;
        Ok(Self {
            encoder,
            size_px,
            palette,
            nearest: vec![None; 1 << 18],
            delay_remainder_cs: 0.0,
        })
    }

    /// Adds a frame that shows for `secs`. It fails if the writer does, or if the canvas is smaller
    /// than the GIF.
    pub fn push(&mut self, canvas: &Canvas, secs: f64) -> io::Result<()> {
        let indices: Vec<u8> = canvas.colours().map(|colour| self.index_of(colour)).collect();
        self.delay_remainder_cs += 100.0 * secs;
        let delay = (self.delay_remainder_cs.round() as u16).max(MIN_DELAY_CS);
        self.delay_remainder_cs -= f64::from(delay);
        let [width, height] = self.size_px;
        let frame =
            gif::Frame { width, height, delay, buffer: indices.into(), ..Default::default() };
        self.encoder.write_frame(&frame).map_err(into_io)
    }

    /// Ends the file and flushes it. It fails if the writer does.
    pub fn finish(self) -> io::Result<()> {
        self.encoder.into_inner().map_err(into_io)?.flush()
    }

    fn index_of(&mut self, Colour(wanted): Colour) -> u8 {
        let key = wanted[..3].iter().fold(0, |key, channel| key << 6 | usize::from(channel >> 2));
        *self.nearest[key].get_or_insert_with(|| {
            let squared_distance = |index: &u8| -> u32 {
                let channels = self.palette[usize::from(*index)].0.into_iter().zip(wanted);
                channels.map(|(offered, wanted)| u32::from(offered.abs_diff(wanted)).pow(2)).sum()
            };
            (0..=u8::MAX).min_by_key(squared_distance).unwrap_or(0)
        })
    }
}

/// The GIF's 256 colours: greys, and each series colour mixed with greys.
fn palette() -> Vec<Colour> {
    let grey = |share: f64| Colour::PAPER.mixed(Colour::INK, share);
    let mut colours: Vec<_> =
        (0..GREYS).map(|step| grey(step as f64 / (GREYS - 1) as f64)).collect();
    for colour in SERIES {
        for ground in BACKGROUND_GREYS {
            colours.extend(STRENGTHS.map(|strength| grey(ground).mixed(colour, strength)));
        }
    }
    colours
}

fn into_io(error: gif::EncodingError) -> io::Error {
    match error {
        gif::EncodingError::Io(error) => error,
        other => io::Error::other(other),
    }
}
