//! The legend. It stands above the panels, where it can cover no data.

use super::panel::{Mark, Series};
use super::text;

pub(crate) const ROW_HEIGHT: f64 = 21.0;
const KEY_HEIGHT: f64 = 12.0;

/// The SVG of one entry for each label, in rows from `left` to `right`, and the number of rows.
pub(crate) fn legend<'a>(
    series: impl Iterator<Item = &'a Series>,
    [left, right]: [f64; 2],
) -> (String, usize) {
    let (mut svg, mut shown) = (String::new(), vec![""]);
    let (mut x, mut rows) = (right, 0);
    for series in series {
        if shown.contains(&series.label.as_str()) {
            continue;
        }
        shown.push(&series.label);
        let (before, key_width, after) = match series.mark {
            Mark::Heat(_, [low, high]) => {
                (format!("{}: {}", series.label, percent(low)), 80.0, percent(high))
            }
            Mark::Shades(_, high) => (format!("{}: 0", series.label), 96.0, high.to_string()),
            _ => (String::new(), 22.0, series.label.clone()),
        };
        let key_offset = if before.is_empty() { 0.0 } else { text::width(&before) };
        let width = key_offset + key_width + 6.0 + text::width(&after);
        if x + width > right {
            (x, rows) = (left, rows + 1);
        }
        let (key_x, baseline) = (x + key_offset, rows as f64 * ROW_HEIGHT);
        let place = |[u, v]: [f64; 2]| [key_x + u * key_width, baseline + 1.5 - v * KEY_HEIGHT];
        svg += &series.mark.legend_key().svg(series.colour, &place, KEY_HEIGHT);
        if !before.is_empty() {
            svg += &text::element([key_x - 5.0, baseline], r#"text-anchor="end""#, &before);
        }
        svg += &text::element([key_x + key_width + 6.0, baseline], "", &after);
        x += width + 16.0;
    }
    (svg, rows)
}

/// Writes a share in percent, to one significant digit or as a whole number.
fn percent(share: f64) -> String {
    let decimals = (-(100.0 * share).log10() - 1e-9).ceil().max(0.0) as usize;
    format!("{:.decimals$}%", 100.0 * share)
}
