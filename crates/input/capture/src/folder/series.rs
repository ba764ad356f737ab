//! Which of a folder's images are the camera's depth, where other series lie among them.

use std::collections::BTreeMap;
use std::path::Path;

use super::kinds::{ImageKind, has_8_bits, stem};
use crate::error::{Result, unreadable};
use crate::warnings::Warnings;

/// With more patterns than this, the names follow none.
const MAX_PATTERNS: usize = 64;

/// The words by which a series says that it is not depth.
const OTHER_SERIES: [&str; 9] =
    ["ir", "infra", "infrared", "amplitude", "conf", "confidence", "intensity", "mask", "color"];

/// A lone image among this many of one pattern is none of their series.
const MIN_IMAGES_TO_EXCLUDE: u64 = 10;

/// The images whose names differ only in their numbers.
struct Series {
    pattern: String,
    first_name: String,
    images: u64,
}

/// The images of a folder that are read.
#[derive(Default)]
pub(super) struct Selection {
    kind: Option<ImageKind>,
    /// The patterns of the series that are passed over.
    excluded: Vec<String>,
    /// Whether all that are read have one pattern.
    pub(super) is_one_series: bool,
}

impl Selection {
    /// `is_listed` says that a file names the images, which then need no choosing by their names.
    pub(super) fn of(folder: &Path, is_listed: bool, warnings: &Warnings) -> Result<Self> {
        let (best_kind, all) = survey(folder)?;
        let Some(all) = all else { return Ok(Self { kind: best_kind, ..Self::default() }) };
        let mut kept: Vec<&Series> = all.iter().collect();
        prefer(&mut kept, |it| !has_8_bits(&folder.join(&it.first_name)));
        let kind = kept.iter().filter_map(|it| ImageKind::of(&it.first_name)).min();
        prefer(&mut kept, |it| ImageKind::of(&it.first_name) == kind);
        let of_kind = kept.clone();
        if !is_listed {
            prefer(&mut kept, |it| !it.words().any(|word| OTHER_SERIES.contains(&&*word)));
            prefer(&mut kept, |it| it.images > 1 && it.words().any(|word| word == "depth"));
            if kept.iter().filter(|it| it.images > 1).count() == 1 {
                prefer(&mut kept, |it| it.images >= MIN_IMAGES_TO_EXCLUDE);
            }
            warn_of_choice(&of_kind, &kept, folder, warnings);
        }
        let is_kept = |series: &Series| kept.iter().any(|it| it.pattern == series.pattern);
        let excluded = all.iter().filter(|it| !is_kept(it)).map(|it| it.pattern.clone()).collect();
        Ok(Self { kind, excluded, is_one_series: kept.len() == 1 })
    }

    pub(super) fn holds(&self, name: &str) -> bool {
        ImageKind::of(name).is_some_and(|kind| Some(kind) == self.kind)
            && (self.excluded.is_empty() || !self.excluded.contains(&pattern_of(name)))
    }
}

impl Series {
    fn words(&self) -> impl Iterator<Item = String> {
        stem(&self.first_name).split(|c: char| !c.is_alphabetic()).map(str::to_lowercase)
    }
}

/// Keeps only the series that pass `test`, unless none does.
fn prefer(series: &mut Vec<&Series>, test: impl Fn(&Series) -> bool) {
    if series.len() > 1 && series.iter().any(|it| test(it)) {
        series.retain(|it| test(it));
    }
}

fn warn_of_choice(all: &[&Series], kept: &[&Series], folder: &Path, warnings: &Warnings) {
    let read = kept.first().map_or("", |it| &it.first_name);
    for other in all.iter().filter(|it| !kept.iter().any(|kept| kept.pattern == it.pattern)) {
        let cause = format!(
            "{} and any like it are skipped, as no part of the series of {read}",
            other.first_name
        );
        warnings.add(folder, cause);
    }
    // The same names under two endings are one series that was saved in two formats.
    let mut long = kept.iter().filter(|it| it.images > 1);
    if let Some(first) = long.next()
        && let Some(second) = long.find(|it| stem(&it.pattern) != stem(&first.pattern))
    {
        warnings.add(folder, several_series(&first.first_name, &second.first_name));
    }
}

pub(super) fn several_series(one: &str, other: &str) -> String {
    format!(
        "{one} and {other} seem to be of different series, and are read as one; give each camera a \
         folder of its own, with nothing but its depth"
    )
}

/// The best kind of image in a folder, and its series unless they are too many.
fn survey(folder: &Path) -> Result<(Option<ImageKind>, Option<Vec<Series>>)> {
    let (mut best_kind, mut series) = (None::<ImageKind>, BTreeMap::<String, Series>::new());
    for entry in std::fs::read_dir(folder).map_err(unreadable(folder))? {
        let name = entry.map_err(unreadable(folder))?.file_name();
        let Some((name, kind)) = name.to_str().and_then(|it| Some((it, ImageKind::of(it)?))) else {
            continue;
        };
        best_kind = best_kind.into_iter().chain([kind]).min();
        if series.len() <= MAX_PATTERNS {
            let one = series.entry(pattern_of(name)).or_insert_with_key(|pattern| Series {
                pattern: pattern.clone(),
                first_name: name.to_owned(),
                images: 0,
            });
            one.images += 1;
            if name < one.first_name.as_str() {
                name.clone_into(&mut one.first_name);
            }
        }
    }
    Ok((best_kind, (series.len() <= MAX_PATTERNS).then(|| series.into_values().collect())))
}

/// A name with a slash, which no name holds, in place of each whole or decimal number.
fn pattern_of(name: &str) -> String {
    let mut pattern = String::with_capacity(name.len());
    for character in name.chars() {
        if !character.is_ascii_digit() {
            pattern.push(character);
        } else if pattern.ends_with("/.") {
            pattern.pop();
        } else if !pattern.ends_with('/') {
            pattern.push('/');
        }
    }
    pattern
}
