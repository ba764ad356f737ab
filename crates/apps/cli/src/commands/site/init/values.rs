//! Parsers of the sizes, directions and names that `init` takes.

use pedway_core::LocalTime;
use pedway_core::limits::MAX_AREA_SIDE_M;
use pedway_core::site::Flow;

use crate::flags::number_in;

/// What may stand between the two numbers of a size.
const BY: &[char] = &['x', 'X', '×'];

fn pair<T>(text: &str, between: &[char], parse: impl Fn(&str) -> Option<T>) -> Option<[T; 2]> {
    text.split_once(between).and_then(|(a, b)| Some([parse(a.trim())?, parse(b.trim())?]))
}

/// A parser for two counts, as in `4x2`.
pub(super) fn pair_up_to(most: usize) -> impl Fn(&str) -> Result<[usize; 2], String> + Clone {
    move |text| {
        let count = |part: &str| part.parse().ok().filter(|count| (1..=most).contains(count));
        pair(text, BY, count)
            .ok_or_else(|| format!("give two numbers from 1 to {most} with an x between them"))
    }
}

pub(super) fn floor_size(text: &str) -> Result<[f64; 2], String> {
    pair(text, BY, |part| number_in(0.1..=MAX_AREA_SIDE_M)(part).ok()).ok_or_else(|| {
        format!(
            "give two lengths from 0.1 to {MAX_AREA_SIDE_M} m with an x between them, as in 12x5"
        )
    })
}

pub(super) fn flow(text: &str) -> Result<Flow, &'static str> {
    let direction = match text.to_lowercase().as_str() {
        "x" | "+x" => Some([1.0, 0.0]),
        "-x" => Some([-1.0, 0.0]),
        "y" | "+y" => Some([0.0, 1.0]),
        "-y" => Some([0.0, -1.0]),
        _ => pair(text, &[','], |part| number_in(-1e6..=1e6)(part).ok()),
    };
    let flow = direction.filter(|[x, y]| x.hypot(*y) > 1e-6).map(|direction| Flow { direction });
    flow.ok_or("give +x, -x, +y, -y, or a vector that is not zero, such as 1,0")
}

pub(super) fn timezone(name: &str) -> Result<LocalTime, &'static str> {
    LocalTime::named(name).ok_or("it is unknown; give an IANA name such as Europe/Amsterdam")
}
