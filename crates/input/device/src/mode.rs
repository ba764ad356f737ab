//! The image sizes and rates that a camera offers.

use std::cmp::Reverse;
use std::fmt;

use serde::{Deserialize, Serialize};

/// One video mode of a depth stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mode {
    /// Pixels in a row.
    pub width: usize,
    /// Number of rows.
    pub height: usize,
    /// Frames a second.
    pub fps: u32,
}

impl Mode {
    /// What the paper's cameras give, and what the detector is tuned for.
    pub(crate) const VGA: Self = Self { width: 640, height: 480, fps: 30 };

    /// Lower is better: the rate nearest to 30 Hz, then VGA, then the smallest image that is as
    /// wide, and last the largest that is not.
    pub(crate) fn rank(&self) -> impl Ord + use<> {
        let (Self { width, height, fps }, pixels) = (Self::VGA, self.width * self.height);
        let is_narrow = self.width < width;
        (
            self.fps.abs_diff(fps),
            (self.width, self.height) != (width, height),
            is_narrow.then_some(Reverse(pixels)),
            pixels,
        )
    }

    /// Lists `modes` by size, as in `320x288 at 15, 30 Hz; 640x576 at 30 Hz`.
    pub fn list(modes: &[Self]) -> String {
        let mut modes = modes.to_vec();
        modes.sort_unstable();
        modes.dedup();
        let of_one_size = |modes: &[Self]| {
            let rates: Vec<_> = modes.iter().map(|mode| mode.fps.to_string()).collect();
            format!("{}x{} at {} Hz", modes[0].width, modes[0].height, rates.join(", "))
        };
        let sizes = modes.chunk_by(|a, b| (a.width, a.height) == (b.width, b.height));
        sizes.map(of_one_size).collect::<Vec<_>>().join("; ")
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{} at {} Hz", self.width, self.height, self.fps)
    }
}
