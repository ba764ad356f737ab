//! Depth in floating point. It should be metres, but some drivers give millimetres.

/// No depth camera sees this many metres, nor as near as this many millimetres.
const METRES_OR_MILLIMETRES: f32 = 65.0;

/// One sample in this many is looked at. It is prime, so that it does not keep step with the rows.
const SAMPLE_STRIDE: usize = 61;

/// The unit of the floats of one image.
#[derive(Clone, Copy)]
pub(super) struct FloatDepth {
    mm_per_unit: f32,
}

impl FloatDepth {
    pub(super) const METRES: Self = Self { mm_per_unit: 1000.0 };

    /// Millimetres if nearly no reading could be metres. A sky that is marked as very far leaves
    /// the floor's readings as they are, and so changes nothing.
    pub(super) fn of<const N: usize>(data: &[u8], value: impl Fn([u8; N]) -> f32) -> Self {
        let (mut near, mut far) = (0_usize, 0_usize);
        for depth in data.as_chunks().0.iter().step_by(SAMPLE_STRIDE).map(|&it| value(it)) {
            near += usize::from(depth > 0.0 && depth <= METRES_OR_MILLIMETRES);
            far += usize::from(depth > METRES_OR_MILLIMETRES && depth < 65_535.0);
        }
        if far > 20 * near { Self { mm_per_unit: 1.0 } } else { Self::METRES }
    }

    /// NaN, infinity and depths out of range become 0, which is no reading.
    #[inline]
    pub(super) fn millimetres(self, depth: f32) -> u16 {
        let rounded = depth * self.mm_per_unit + 0.5;
        if rounded < 65_536.0 { rounded as u16 } else { 0 }
    }
}
