//! Smooth lines, shapes and text on an opaque image.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

use tiny_skia::{
    FillRule, LineCap, LineJoin, Mask, Paint, Path, PathBuilder, Pixmap, PixmapPaint,
    PremultipliedColorU8, Stroke, StrokeDash, Transform,
};

use crate::colour::Colour;
use crate::font;

/// The longest side of a canvas, which is far more than a screen shows.
const MAX_SIDE_PX: u32 = 8192;

/// Which part of a line of text lies at its anchor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Align {
    Left,
    Centre,
    Right,
}

#[derive(Debug, thiserror::Error)]
#[error("{path}: cannot write: {cause}")]
struct SaveError {
    path: PathBuf,
    #[source]
    cause: io::Error,
}

/// An image to draw on. Points are `[right, down]` in pixels from the top left corner.
#[derive(Clone)]
pub struct Canvas {
    pixels: Pixmap,
    clip: Option<Mask>,
}

impl Canvas {
    /// Makes a canvas filled with [`Colour::PAPER`]. Each side is kept between 1 and 8192.
    pub fn new(width_px: u32, height_px: u32) -> Self {
        let [width_px, height_px] = [width_px, height_px].map(|side| side.clamp(1, MAX_SIDE_PX));
        let mut pixels = Pixmap::new(width_px, height_px).expect("the size is in range");
        pixels.pixels_mut().fill(opaque(Colour::PAPER));
        Self { pixels, clip: None }
    }

    /// Joins `canvases` in a row, level at the top.
    pub fn side_by_side(canvases: &[Self]) -> Self {
        let width_px = canvases.iter().map(|canvas| canvas.size_px()[0]).sum();
        let height_px = canvases.iter().map(|canvas| canvas.size_px()[1]).max().unwrap_or(0);
        let (mut row, mut left_px) = (Self::new(width_px, height_px), 0);
        for Self { pixels, .. } in canvases {
            let (paint, in_place) = (PixmapPaint::default(), Transform::identity());
            row.pixels.draw_pixmap(left_px, 0, pixels.as_ref(), &paint, in_place, None);
            left_px += pixels.width().cast_signed();
        }
        row
    }

    /// The canvas's width and height.
    pub fn size_px(&self) -> [u32; 2] {
        [self.pixels.width(), self.pixels.height()]
    }

    /// The colour of every pixel, row by row.
    pub fn colours(&self) -> impl Iterator<Item = Colour> {
        self.pixels.data().as_chunks().0.iter().map(|&bytes| Colour(bytes))
    }

    /// Draws a line through `points_px`.
    pub fn line(&mut self, points_px: &[[f64; 2]], width_px: f64, colour: Colour) {
        self.stroke(polyline(points_px, false), width_px, colour, None);
    }

    /// Draws the edge of a polygon.
    pub fn outline(&mut self, corners_px: &[[f64; 2]], width_px: f64, colour: Colour) {
        self.stroke(polyline(corners_px, true), width_px, colour, None);
    }

    /// Draws the edge of a polygon, dashed.
    pub(crate) fn dashed_outline(
        &mut self,
        corners_px: &[[f64; 2]],
        width_px: f64,
        colour: Colour,
    ) {
        let dash = StrokeDash::new(vec![6.0, 6.0], 0.0);
        self.stroke(polyline(corners_px, true), width_px, colour, dash);
    }

    /// Fills a polygon.
    pub(crate) fn polygon(&mut self, corners_px: &[[f64; 2]], colour: Colour) {
        self.fill(polyline(corners_px, true), colour);
    }

    /// Fills a circle.
    pub fn disc(&mut self, centre_px: [f64; 2], radius_px: f64, colour: Colour) {
        self.fill(circle(centre_px, radius_px), colour);
    }

    /// Draws the edge of a circle.
    pub(crate) fn ring(
        &mut self,
        centre_px: [f64; 2],
        radius_px: f64,
        width_px: f64,
        colour: Colour,
    ) {
        self.stroke(circle(centre_px, radius_px), width_px, colour, None);
    }

    /// Draws an arrowhead `length_px` long at `tip_px`, pointing away from `from_px`.
    pub fn arrowhead(
        &mut self,
        from_px: [f64; 2],
        tip_px: [f64; 2],
        length_px: f64,
        colour: Colour,
    ) {
        let (sin, cos) = (tip_px[1] - from_px[1]).atan2(tip_px[0] - from_px[0]).sin_cos();
        let barb = |side: f64| {
            [tip_px[0] - length_px * (cos - side * sin), tip_px[1] - length_px * (sin + side * cos)]
        };
        self.polygon(&[tip_px, barb(0.4), barb(-0.4)], colour);
    }

    /// Draws one line of text, centred vertically on `at_px`.
    pub(crate) fn text(
        &mut self,
        text: &str,
        at_px: [f64; 2],
        size_px: f64,
        align: Align,
        colour: Colour,
    ) {
        self.fill(text_outline(text, at_px, size_px, align), colour);
    }

    /// Draws centred text with a dark rim, which can be read on any background.
    pub fn label(&mut self, text: &str, at_px: [f64; 2], size_px: f64, colour: Colour) {
        let outline = text_outline(text, at_px, size_px, Align::Centre);
        self.stroke(outline.clone(), 3.5, Colour::PAPER, None);
        self.fill(outline, colour);
    }

    /// Writes the canvas as a PNG. It fails if `out` does.
    pub fn write_png(&self, out: impl Write) -> io::Result<()> {
        let mut encoder = png::Encoder::new(out, self.pixels.width(), self.pixels.height());
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fast);
        let rgb: Vec<u8> = self.colours().flat_map(|Colour([r, g, b, _])| [r, g, b]).collect();
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&rgb)?;
        Ok(writer.finish()?)
    }

    /// Writes the canvas as a PNG file. If that fails, the error names the file, and has the kind
    /// of the system's error and that error as its source.
    pub fn save_png(&self, path: &std::path::Path) -> io::Result<()> {
        File::create(path).and_then(|file| self.write_png(file)).map_err(|cause| {
            io::Error::new(cause.kind(), SaveError { path: path.to_owned(), cause })
        })
    }

    /// Sets the pixels of a rectangle, each to the colour of its centre if that has one.
    pub(crate) fn paint(
        &mut self,
        [left, top]: [usize; 2],
        [width, height]: [usize; 2],
        colour_at: impl Fn([f64; 2]) -> Option<Colour>,
    ) {
        let stride = self.pixels.width() as usize;
        let rows = self.pixels.pixels_mut().chunks_exact_mut(stride).enumerate();
        for (row, pixels) in rows.skip(top).take(height) {
            for (column, pixel) in pixels.iter_mut().enumerate().skip(left).take(width) {
                if let Some(colour) = colour_at([column as f64 + 0.5, row as f64 + 0.5]) {
                    *pixel = opaque(colour);
                }
            }
        }
    }

    /// Confines later lines, shapes and text to a polygon, or frees them if it has no corners.
    pub(crate) fn clip_to(&mut self, corners_px: &[[f64; 2]]) {
        self.clip = polyline(corners_px, true).and_then(|path| {
            let mut mask = Mask::new(self.pixels.width(), self.pixels.height())?;
            mask.fill_path(&path, FillRule::Winding, false, Transform::identity());
            Some(mask)
        });
    }

    fn fill(&mut self, path: Option<Path>, colour: Colour) {
        let Some(path) = path else { return };
        let (rule, clip) = (FillRule::Winding, self.clip.as_ref());
        self.pixels.fill_path(&path, &paint(colour), rule, Transform::identity(), clip);
    }

    fn stroke(&mut self, path: Option<Path>, width: f64, colour: Colour, dash: Option<StrokeDash>) {
        let Some(path) = path else { return };
        let (line_cap, line_join, clip) = (LineCap::Round, LineJoin::Round, self.clip.as_ref());
        let stroke = Stroke { width: width as f32, line_cap, line_join, dash, ..Stroke::default() };
        self.pixels.stroke_path(&path, &paint(colour), &stroke, Transform::identity(), clip);
    }
}

fn text_outline(text: &str, [x, y]: [f64; 2], size_px: f64, align: Align) -> Option<Path> {
    let share_before = match align {
        Align::Left => 0.0,
        Align::Centre => 0.5,
        Align::Right => 1.0,
    };
    font::outline(text, [x - share_before * font::width_px(text, size_px), y], size_px)
}

fn polyline(points: &[[f64; 2]], is_closed: bool) -> Option<Path> {
    let ([x, y], rest) = points.split_first()?;
    let mut path = PathBuilder::new();
    path.move_to(*x as f32, *y as f32);
    for [x, y] in rest {
        path.line_to(*x as f32, *y as f32);
    }
    if is_closed {
        path.close();
    }
    path.finish()
}

fn circle([x, y]: [f64; 2], radius: f64) -> Option<Path> {
    PathBuilder::from_circle(x as f32, y as f32, radius as f32)
}

fn paint(Colour([red, green, blue, opacity]): Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, opacity);
    paint
}

fn opaque(Colour([red, green, blue, _]): Colour) -> PremultipliedColorU8 {
    PremultipliedColorU8::from_rgba(red, green, blue, u8::MAX)
        .expect("full opacity fits any colour")
}
