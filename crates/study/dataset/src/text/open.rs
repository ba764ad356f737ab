//! Finding the header of a text, and with it the columns, the unit and the frame rate.

use std::io::Read;
use std::path::Path;

use pedway_core::statistics::median;
use pedway_table::{Opening, TableHeader};

use super::{TextFile, comments, unnamed};
use crate::field::{Content, Field};
use crate::layout::{LAYOUTS, Layout, Places, USUAL};
use crate::metadata::Metadata;
use crate::{Columns, DatasetError, Input};

/// The seconds since 1970 from 2001 to 2096.
const EPOCH_SECS: std::ops::Range<f64> = 1e9..4e9;

impl TextFile {
    /// `is_petrack` says that the file's name is that of PeTrack text, which has no usual unit.
    pub(crate) fn open(
        text: impl Read + Send + 'static,
        input: Input,
        is_petrack: bool,
        content: Content,
    ) -> Result<(Self, Metadata), DatasetError> {
        let opening = Opening::new(text, &input.path.display().to_string())?;
        let mut header = find_header(&opening, input, content)?;
        let is_own = header.headings().written().take(4).eq(["time", "tracked_object", "x", "y"]);
        let sample = if is_own { Vec::new() } else { opening.sample(&header) };
        forget_repeated_index(&mut header, &sample);

        let mut stated = Metadata::default();
        let chosen = match header.has_names() {
            true => input.columns.clone(),
            false => columns_by_number(&opening, &sample, input, content, &mut stated)?,
        };
        let headings = header.headings();
        let (layout, mut places) = Layout::fitting(&headings, content, &chosen)
            .map_err(|cause| input.unknown_columns(cause))?;
        if let Some(place) = places[Field::Time as usize].filter(|&it| is_in_secs(&sample, it)) {
            header.forget_unit(place);
        }
        forget_missing_ids(&mut places, &sample, input, content)?;

        let table = opening.into_table(header)?;
        stated.note_columns(layout, &places, &headings).map_err(|cause| table.error(cause))?;
        let (preamble, is_ours) = (table.preamble(), headings.require("tracked_object").is_ok());
        stated.needs_unit = is_petrack && !is_ours;
        stated.unit = comments::unit(preamble, is_petrack).map_err(|it| table.error(it))?;
        stated.mentions_other_unit = comments::mention_other_unit(preamble);
        stated.fps = comments::fps(preamble).map_err(|it| table.error(it))?;
        stated.is_one_line_header = preamble.len() == 1;
        if !stated.has[Field::Time as usize] {
            stated.usual_fps = fps_in_seqinfo(input.path).or(stated.usual_fps);
        }
        let columns = places.map(|place| Some(table.column_at(place?)?.0));
        Ok((Self { table, columns }, stated))
    }
}

/// The header of a known layout, or else whatever stands above the first numbers.
fn find_header(
    opening: &Opening,
    input: Input,
    content: Content,
) -> Result<TableHeader, DatasetError> {
    let naming = |layout: &Layout| {
        let required = layout.required(content, input.columns).filter(|names| !names.is_empty())?;
        Some(opening.header_naming(&required.iter().map(String::as_str).collect::<Vec<_>>()))
    };
    let usual_error = match naming(&USUAL) {
        Some(Ok(header)) => return Ok(header),
        other => other.and_then(Result::err),
    };
    if let Some(header) = LAYOUTS[1..].iter().find_map(|layout| naming(layout)?.ok()) {
        return Ok(header);
    }
    match (opening.any_header(), usual_error) {
        (Some(header), _) => Ok(header),
        (None, Some(error)) => Err(error.into()),
        (None, None) => Err(DatasetError::in_file(input.path, "has no row of numbers")),
    }
}

/// The columns of a file without names: those that were given, and for the rest what its numbers
/// show.
fn columns_by_number(
    opening: &Opening,
    sample: &[Vec<f64>],
    input: Input,
    content: Content,
    stated: &mut Metadata,
) -> Result<Columns, DatasetError> {
    let is_given = |either: &&[Field]| either.iter().any(|&it| input.columns.of(it).is_some());
    if content.required().iter().all(is_given) {
        return Ok(input.columns.clone());
    }
    let (above, width) = (opening.comments(), sample.first().map_or(0, Vec::len));
    let guess = match comments::name_another_order(&above, width) {
        true => Err("has a comment that names its columns, but not as pedway knows them"),
        false => unnamed::guess(sample, comments::fps(&above).is_ok_and(|fps| fps.is_some())),
    };
    let guess = guess.map_err(|cause| input.unknown_columns(cause))?;
    (stated.usual_unit, stated.usual_fps, stated.remark) = (guess.unit, guess.fps, guess.remark);
    Ok(input.columns.or(&guess.columns))
}

/// pandas saves trackpy's `frame` twice: as the index, and as a column.
fn forget_repeated_index(header: &mut TableHeader, sample: &[Vec<f64>]) {
    let headings = header.headings();
    let index = headings.written().next().unwrap_or_default();
    let twin = headings.written().skip(1).position(|name| name == index);
    if twin.is_some_and(|twin| !sample.is_empty() && sample.iter().all(|it| it[0] == it[twin + 1]))
    {
        header.forget_name(0);
    }
}

/// Whether a column of times can only be seconds since 1970, whatever its heading says. The ATC's
/// says milliseconds, by which it means the decimals.
fn is_in_secs(sample: &[Vec<f64>], place: usize) -> bool {
    let steps = sample.array_windows().map(|[a, b]| b[place] - a[place]);
    sample.iter().all(|row| EPOCH_SECS.contains(&row[place]))
        && median(steps.filter(|&step| step > 0.0).collect()).is_some_and(|step| step < 1.0)
}

/// MOTChallenge gives the id -1 to every row of a file without identities.
fn forget_missing_ids(
    places: &mut Places,
    sample: &[Vec<f64>],
    input: Input,
    content: Content,
) -> Result<(), DatasetError> {
    let id = &mut places[Field::Id as usize];
    if id.take_if(|id| !sample.is_empty() && sample.iter().all(|row| row[*id] == -1.0)).is_some() {
        content.allow_no_ids(input.path)?;
    }
    Ok(())
}

/// MOTChallenge keeps a sequence's frame rate in a file beside or above its tables.
fn fps_in_seqinfo(table: &Path) -> Option<f64> {
    const MAX_BYTES: u64 = 1 << 16;
    let open = |folder: &Path| std::fs::File::open(folder.join("seqinfo.ini")).ok();
    let (file, mut text) = (table.ancestors().skip(1).take(2).find_map(open)?, String::new());
    file.take(MAX_BYTES).read_to_string(&mut text).ok()?;
    comments::fps(&text.lines().map(String::from).collect::<Vec<_>>()).ok()?
}
