//! Text as outlines, in the embedded font.

use std::sync::LazyLock;

use tiny_skia::{Path, PathBuilder};
use ttf_parser::{Face, GlyphId, OutlineBuilder};

/// The font is Hack, under the MIT and Bitstream Vera licences.
static FACE: LazyLock<Face> = LazyLock::new(|| {
    Face::parse(epaint_default_fonts::HACK_REGULAR, 0).expect("the embedded font is whole")
});

/// Every character of the font is this many ems wide.
const ADVANCE_EMS: f64 = 0.602;

/// Half the height of a digit, in ems.
const MIDDLE_EMS: f64 = 0.365;

pub(crate) fn width_px(text: &str, size_px: f64) -> f64 {
    text.chars().count() as f64 * ADVANCE_EMS * size_px
}

/// Cuts `text` to fit `room_px`, with an ellipsis if need be.
pub(crate) fn shortened(text: &str, size_px: f64, room_px: f64) -> String {
    let fits = (room_px / (ADVANCE_EMS * size_px)) as usize;
    if text.chars().count() <= fits {
        return text.to_owned();
    }
    text.chars().take(fits.saturating_sub(1)).chain(['…']).collect()
}

/// The outline of a line that starts at `left_px`, with its digits centred on `middle_px`. A
/// character that the font lacks shows as a box.
pub(crate) fn outline(text: &str, [left_px, middle_px]: [f64; 2], size_px: f64) -> Option<Path> {
    let mut pen = Pen {
        path: PathBuilder::new(),
        origin_px: [left_px.round() as f32, (middle_px + MIDDLE_EMS * size_px).round() as f32],
        px_per_unit: size_px as f32 / f32::from(FACE.units_per_em()),
    };
    for character in text.chars() {
        FACE.outline_glyph(FACE.glyph_index(character).unwrap_or(GlyphId(0)), &mut pen);
        pen.origin_px[0] += (ADVANCE_EMS * size_px) as f32;
    }
    pen.path.finish()
}

struct Pen {
    path: PathBuilder,
    origin_px: [f32; 2],
    px_per_unit: f32,
}

impl Pen {
    fn place(&self, x: f32, y: f32) -> (f32, f32) {
        (self.origin_px[0] + x * self.px_per_unit, self.origin_px[1] - y * self.px_per_unit)
    }
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.place(x, y);
        self.path.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.place(x, y);
        self.path.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let ((x1, y1), (x, y)) = (self.place(x1, y1), self.place(x, y));
        self.path.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let ((x1, y1), (x2, y2), (x, y)) =
            (self.place(x1, y1), self.place(x2, y2), self.place(x, y));
        self.path.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
