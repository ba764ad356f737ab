//! Each kind of mark as SVG paths.

use super::panel::{Colour, Mark, Point};
use super::text;

/// Steps of shading in a heat map. Cells of one shade share a path, which keeps the file small.
const SHADES: usize = 16;

/// The steps of a linear scale, from light to dark so that they also print in grey.
const RAMP: [Colour; 10] = [
    "#fdf6d0", "#e9f0b4", "#c8e5ac", "#9fd6b0", "#72c3b8", "#4bacc0", "#3790bd", "#3072b0",
    "#33539b", "#2c3679",
];

/// A white edge keeps a label legible on any shade.
const HALO: &str =
    r##"stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke""##;
const LINE: &str =
    r#"fill="none" stroke-width="1.8" stroke-linejoin="round" stroke-linecap="round""#;
const THIN: &str = r#"fill="none" stroke-width="1""#;
const DASHED: &str = r#"fill="none" stroke-width="1.6" stroke-dasharray="5 4""#;

impl Mark {
    /// `place` takes a point of the data to pixels, within a panel that is `height` tall.
    pub(crate) fn svg(
        &self,
        colour: Colour,
        place: &dyn Fn(Point) -> Point,
        height: f64,
    ) -> String {
        let at = |point: Point| {
            let [x, y] = place(point);
            format!("{x:.1} {y:.1}")
        };
        let through = |points: &[Point]| -> String {
            points
                .iter()
                .zip(0..)
                .map(|(&p, i)| format!("{}{}", if i == 0 { 'M' } else { 'L' }, at(p)))
                .collect()
        };
        let rectangle = |&[from, to]: &[Point; 2]| {
            let ([x0, y0], [x1, y1]) = (place(from), place(to));
            format!("M{x0:.1} {y0:.1}H{x1:.1}V{y1:.1}H{x0:.1}z")
        };
        let stroked = |style: &str, path: String| {
            format!("<path stroke=\"{colour}\" {style} d=\"{path}\"/>\n")
        };
        let filled =
            |style: &str, path: String| format!("<path fill=\"{colour}\" {style} d=\"{path}\"/>\n");
        let stamped = |points: &[Point], shape: &str| {
            let path = points.iter().map(|&point| format!("M{}{shape}", at(point))).collect();
            filled(r##"stroke="#fff" stroke-width=".7""##, path)
        };
        match self {
            Self::Lines(lines) => stroked(LINE, lines.iter().map(|line| through(line)).collect()),
            Self::Dashes(line) => stroked(DASHED, through(line)),
            Self::Arrows(lines) => {
                let heads = lines.iter().filter_map(|line| arrowhead(line, place)).collect();
                stroked(THIN, lines.iter().map(|line| through(line)).collect()) + &filled("", heads)
            }
            Self::Dots(points) => {
                stamped(points, "m-3.6 0a3.6 3.6 0 1 0 7.2 0a3.6 3.6 0 1 0-7.2 0")
            }
            Self::Triangles(points) => stamped(points, "m0-4.6l4.4 7.8h-8.8z"),
            Self::Whiskers(spans) => {
                let whisker = |&[x, low, high]: &[f64; 3]| {
                    format!("M{}h-2.5h5h-2.5L{}h-2.5h5", at([x, low]), at([x, high]))
                };
                stroked(THIN, spans.iter().map(whisker).collect())
            }
            Self::Boxes(boxes) => {
                filled(r#"fill-opacity=".35""#, boxes.iter().map(rectangle).collect())
            }
            Self::Heat(cells, [low, high]) => {
                let mut by_shade = vec![String::new(); SHADES];
                for (corners, share) in cells.iter().filter(|cell| cell.1 >= *low) {
                    let depth = (share / low).ln() / (high / low).ln();
                    by_shade[((depth * SHADES as f64) as usize).min(SHADES - 1)] +=
                        &rectangle(corners);
                }
                let shaded = by_shade.into_iter().zip(1..).filter(|(path, _)| !path.is_empty());
                let style = |shade: u32| {
                    let opacity = 0.04 + 0.7 * (f64::from(shade) / SHADES as f64).powf(1.5);
                    format!(r#"fill-opacity="{opacity:.2}" shape-rendering="crispEdges""#)
                };
                shaded.map(|(path, shade)| filled(&style(shade), path)).collect()
            }
            Self::Bars(bars) => filled("", bars.iter().map(rectangle).collect()),
            Self::Shades(cells, high) => {
                let mut by_shade = vec![String::new(); RAMP.len()];
                for (corners, value) in cells {
                    let shade = (value / high * RAMP.len() as f64) as usize;
                    by_shade[shade.min(RAMP.len() - 1)] += &rectangle(corners);
                }
                let shaded = by_shade.iter().zip(RAMP).filter(|(path, _)| !path.is_empty());
                let style = r#"shape-rendering="crispEdges""#;
                shaded
                    .map(|(path, fill)| format!("<path fill=\"{fill}\" {style} d=\"{path}\"/>\n"))
                    .collect()
            }
            Self::Labels(labels) => {
                let style = format!("fill=\"{colour}\" {HALO}");
                let label = |(point, label): &(Point, String)| {
                    let [x, y] = place(*point);
                    text::element([x + 5.0, y], &style, label)
                };
                labels.iter().map(label).collect()
            }
            Self::VerticalLine(x) => {
                stroked(DASHED, format!("M{:.1} 0V{height:.1}", place([*x, 1.0])[0]))
            }
        }
    }

    /// The same kind of mark, filling the unit square, for a legend.
    pub(crate) fn legend_key(&self) -> Self {
        let (across, middle) = (vec![[0.0, 0.5], [0.7, 0.5], [1.0, 0.5]], vec![[0.5, 0.5]]);
        match self {
            Self::Lines(_) => Self::line(across),
            Self::Dashes(_) | Self::VerticalLine(_) => Self::Dashes(across),
            Self::Arrows(_) => Self::Arrows(vec![across]),
            Self::Dots(_) => Self::Dots(middle),
            Self::Triangles(_) => Self::Triangles(middle),
            Self::Whiskers(_) => Self::Whiskers(vec![[0.5, 0.0, 1.0]]),
            Self::Boxes(_) => Self::Boxes(vec![[[0.1, 0.0], [0.9, 1.0]]]),
            Self::Bars(_) => Self::Bars(vec![[[0.2, 0.0], [0.9, 1.0]]]),
            Self::Labels(_) => Self::Labels(Vec::new()),
            Self::Shades(..) => {
                let steps = RAMP.len() as f64;
                let cell = |at: f64| ([[at / steps, 0.0], [(at + 1.0) / steps, 1.0]], at + 0.5);
                Self::Shades((0..RAMP.len()).map(|shade| cell(shade as f64)).collect(), steps)
            }
            Self::Heat(..) => {
                let step = 1.0 / SHADES as f64;
                let cell = |x: f64| ([[x, 0.0], [x + step, 1.0]], (x + step / 2.0).exp2());
                Self::Heat((0..SHADES).map(|shade| cell(shade as f64 * step)).collect(), [1.0, 2.0])
            }
        }
    }
}

fn arrowhead(line: &[Point], place: &dyn Fn(Point) -> Point) -> Option<String> {
    let middle = line.len() / 2;
    let ([x0, y0], [x, y]) = (place(*line.get(middle.checked_sub(1)?)?), place(line[middle]));
    let (sin, cos) = (y - y0).atan2(x - x0).sin_cos();
    let corner =
        |side: f64| format!("L{:.1} {:.1}", x - 7.0 * cos - side * sin, y - 7.0 * sin + side * cos);
    Some(format!("M{x:.1} {y:.1}{}{}z", corner(2.8), corner(-2.8)))
}
