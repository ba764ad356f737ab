//! The unit and the frame rate in the lines above a table.

use crate::Unit;

/// From a comment such as `unit: cm` or, with `in_prose`, `X, Y, Z: coordinates (in metres)`.
pub(super) fn unit(lines: &[String], in_prose: bool) -> Result<Option<Unit>, String> {
    the_only("unit", lines.iter().flat_map(|line| units_in(line, in_prose)))
}

/// Whether a title speaks of positions in anything but metres. It may mean the cameras'.
pub(super) fn mention_other_unit(lines: &[String]) -> bool {
    lines.iter().flat_map(|line| units_in(line, true)).any(|unit| unit != Unit::Metres)
}

/// From a comment such as `framerate: 25 fps`, or else `fps = 25`.
pub(super) fn fps(lines: &[String]) -> Result<Option<f64>, String> {
    let by_keyword =
        |keyword| the_only("frame rate", lines.iter().filter_map(|line| rate_after(keyword, line)));
    by_keyword("framerate")?.map_or_else(|| by_keyword("fps"), |fps| Ok(Some(fps)))
}

/// Whether a comment heads all `width` columns, mostly with PeTrack's names but not in their order.
pub(super) fn name_another_order(lines: &[String], width: usize) -> bool {
    const PETRACK: [&str; 5] = ["id", "frame", "x", "y", "z"];
    lines.iter().any(|line| {
        let line = line.trim_start_matches('#').to_lowercase();
        let words = line.split_whitespace().filter(|word| !word.starts_with(['(', '[']));
        let names: Vec<_> = words.filter_map(|word| word.split(['(', '[', '/']).next()).collect();
        let place_of = |usual: usize| names.iter().position(|name| *name == PETRACK[usual]);
        let found: Vec<_> = (0..PETRACK.len()).filter_map(|it| Some((it, place_of(it)?))).collect();
        let is_heading = names.len() == width && found.len() + 1 >= width.min(PETRACK.len());
        is_heading && found.iter().any(|(usual, place)| usual != place)
    })
}

/// Whole words only, so that `in ms` is not metres.
fn units_in(line: &str, in_prose: bool) -> Vec<Unit> {
    const SUBJECTS: [&str; 5] = ["coordinates", "position", "positions", "unit", "units"];
    let line = line.to_lowercase();
    let words = line.split(|c: char| !c.is_alphanumeric() && c != '/');
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    let is_subject =
        |pair: &[&str]| SUBJECTS.contains(&pair[0]) || matches!(pair, ["x", "y" | "in" | "and"]);
    let is_about_position = in_prose && words.windows(2).any(is_subject);
    let leads =
        |word: &str| matches!(word, "unit" | "units") || (word == "in" && is_about_position);
    let named = words.windows(2).filter(|pair| leads(pair[0])).map(|pair| pair[1]);
    let headed = words.iter().filter_map(|word| word.strip_prefix("x/"));
    named.chain(headed).filter_map(|word| word.parse().ok()).collect()
}

/// The number straight after `keyword`, or after the `:` or `=` that follows it.
fn rate_after(keyword: &str, line: &str) -> Option<f64> {
    let line =
        line.to_lowercase().replace("frame rate", "framerate").replace("frame_rate", "framerate");
    let (before, after) = line.split_once(keyword)?;
    // In `25 fps, camera: 2` it is the unit of the number before.
    if keyword == "fps" && before.trim_end().ends_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let number = |text: &str| {
        let text = text.trim_start().trim_start_matches("- ").trim_start_matches("of ");
        let digits = text.split(|c: char| !c.is_ascii_digit() && !".,-".contains(c)).next()?;
        digits.trim_end_matches([',', '.']).replace(',', ".").parse().ok()
    };
    number(after).or_else(|| number(after.split_once([':', '='])?.1))
}

fn the_only<T: PartialEq>(
    what: &str,
    mut stated: impl Iterator<Item = T>,
) -> Result<Option<T>, String> {
    match stated.next() {
        Some(first) if stated.any(|other| other != first) => {
            Err(format!("its header states more than one {what}; keep the right one"))
        }
        first => Ok(first),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_number_that_is_given_as_the_rate_is_taken_for_it() {
        for (comments, expected) in [
            ("# framerate 25", Some(25.0)),
            ("# framerate - 25 fps", Some(25.0)),
            ("# frame rate of the video [1/s]: 25,0", Some(25.0)),
            ("# framerate: 25fps\n# original video fps: 50", Some(25.0)),
            ("# FPS = 29.97", Some(29.97)),
            ("# framerate: unknown (camera 2)", None),
            ("# filmed at 50 fps, cameras: 4", None),
        ] {
            let lines: Vec<String> = comments.lines().map(String::from).collect();
            assert_eq!(super::fps(&lines), Ok(expected), "{comments}");
        }
    }
}
