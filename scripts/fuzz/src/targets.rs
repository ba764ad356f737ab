//! The targets. Errors are what bad input should give. Panics, hangs and large allocations are the
//! findings.

use std::io::Cursor;
use std::path::PathBuf;
use std::sync::LazyLock;

use pedway_capture::{Overview, Recording};
use pedway_core::{Site, text};
use pedway_dataset::{Input, Points, ReadOptions, Reader, Unit};
use pedway_detect::Network;
use pedway_table::Table;

use crate::{message, time_range};

static TARGET: LazyLock<String> =
    LazyLock::new(|| std::env::var("PEDWAY_FUZZ_TARGET").expect("scripts/fuzz/run sets it"));

pub(crate) fn run(bytes: &[u8]) {
    match TARGET.as_str() {
        "codec" => codec(bytes),
        "mcap" | "ros1" | "db3" | "oni" => recording(saved("recording", bytes)),
        "image" => image(bytes),
        "names" => names(bytes),
        "timestamps" => timestamps(bytes),
        "site" => site(bytes),
        "table" => table(bytes),
        "time" => time(bytes),
        "dataset" => dataset(bytes),
        "parquet" | "jupedsim" => binary_dataset(bytes),
        "detections" => detections(bytes),
        "weights" => weights(bytes),
        "journal" => journal(bytes),
        "link" => link(bytes),
        other => panic!("no target {other:?}"),
    };
}

fn scratch() -> PathBuf {
    static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());
    FOLDER.path().to_owned()
}

fn saved(name: &str, bytes: &[u8]) -> PathBuf {
    let path = scratch().join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

/// With a checksum that holds, which a fuzzer would never find.
fn sealed(bytes: &[u8]) -> Vec<u8> {
    [bytes, &crc32fast::hash(bytes).to_le_bytes()].concat()
}

/// Makes the last four bytes the checksum of the rest.
fn mend(record: &mut [u8], to_bytes: fn(u32) -> [u8; 4]) {
    let (content, checksum) = record.split_last_chunk_mut().unwrap();
    *checksum = to_bytes(crc32fast::hash(content));
}

/// The bytes as a frame to decode, and as pixels that must come back.
fn codec(bytes: &[u8]) -> Option<()> {
    let mut decoder = pedway_codec::Decoder::new();
    let frame = sealed(bytes);
    if let Ok((width, height)) = pedway_codec::dimensions(&frame) {
        let _ = decoder.decode(&frame, &mut vec![0; width * height]);
    }
    let width = usize::from(*bytes.first()?) + 1;
    let mut pixels: Vec<u16> =
        bytes.as_chunks().0.iter().map(|two| u16::from_le_bytes(*two)).collect();
    let height = (pixels.len() / width).clamp(1, pedway_codec::MAX_SIDE);
    pixels.resize(width * height, 0);
    let (mut frame, mut back) = (Vec::new(), vec![0; pixels.len()]);
    pedway_codec::Encoder::new().encode(width, height, &pixels, &mut frame);
    decoder.decode(&frame, &mut back).unwrap();
    assert_eq!(back, pixels);
    Some(())
}

fn recording(path: PathBuf) -> Option<()> {
    let mut recording = Recording::open_unplaced(&path, None).ok()?;
    recording.check_depth();
    Overview::read(&mut recording, true, || {}).ok().map(drop)
}

/// PNG, PGM, TIFF or NumPy. The checksums of PNG's chunks are mended.
fn image(bytes: &[u8]) -> Option<()> {
    let mut file = bytes.to_vec();
    let mut rest = file.get_mut(8..).filter(|_| bytes.starts_with(b"\x89PNG")).unwrap_or_default();
    while let Some(len) = rest.first_chunk().map(|len| u32::from_be_bytes(*len) as usize)
        && let Some(chunk) = rest.split_off_mut(..len + 12)
    {
        mend(&mut chunk[4..], u32::to_be_bytes);
    }
    saved("0.png", &file);
    recording(scratch())
}

/// Each line is the name of an image.
fn names(bytes: &[u8]) -> Option<()> {
    let folder = tempfile::tempdir().unwrap();
    for name in str::from_utf8(bytes).ok()?.lines().filter(|name| !name.contains('/')).take(24) {
        std::fs::write(folder.path().join(name), b"P2 1 1 65535 4000").ok()?;
    }
    recording(folder.path().to_owned())
}

fn timestamps(bytes: &[u8]) -> Option<()> {
    for frame in 0..6 {
        saved(&format!("{frame}.pgm"), b"P2 1 1 65535 4000");
    }
    saved("timestamps.csv", bytes);
    recording(scratch())
}

/// A site that is accepted must read back from its own text.
fn site(bytes: &[u8]) -> Option<()> {
    let site = Site::parse(&text::decode(bytes).ok()?, "fuzzed").ok()?;
    assert_eq!(Site::parse(&site.to_toml(), "written").unwrap(), site);
    Some(())
}

fn table(bytes: &[u8]) -> Option<()> {
    let mut table = Table::from_reader(Cursor::new(bytes.to_vec()), "fuzzed", &["x"]).ok()?;
    let columns = ["x", "time", "frame"].map(|name| table.optional_column(name).ok().flatten());
    while let Some(row) = table.next_row().ok()? {
        for column in columns.into_iter().flatten() {
            assert!(row.number(column).ok().is_none_or(f64::is_finite));
            let _ = (row.count(column), row.flag(column), row.text(column), row.time(column));
        }
    }
    Some(())
}

fn time(bytes: &[u8]) -> Option<()> {
    let text = str::from_utf8(bytes).ok()?;
    let _ = (pedway_table::parse_time(text), text.parse::<time_range::TimeRange>());
    Some(())
}

/// Text in any layout, gzipped or not. The first line is also tried as `--columns`.
fn dataset(bytes: &[u8]) -> Option<()> {
    let stated = ReadOptions { unit: Some(Unit::Metres), fps: Some(25.0) };
    for (name, options) in [("d.csv", ReadOptions::default()), ("d.txt", stated)] {
        let _ = Reader::visit_smoothed(&saved(name, bytes), options, |_| Ok(()));
        Input::new(&scratch().join(name), options).remarks();
    }
    let (columns, text) = str::from_utf8(bytes).ok()?.split_once('\n')?;
    let (columns, path) = (columns.parse().ok()?, saved("d.csv", text.as_bytes()));
    Points::of(Input::new(&path, stated).with_columns(&columns)).ok().map(drop)
}

fn binary_dataset(bytes: &[u8]) -> Option<()> {
    Points::read_sightings(&saved("d", bytes), ReadOptions::default()).ok().map(drop)
}

fn detections(bytes: &[u8]) -> Option<()> {
    static SITE: LazyLock<Site> = LazyLock::new(|| {
        // The other variants would spend each run on their draws.
        let text = "area = { x = [0, 5], y = [0, 9] }\nmodel = { variant = 'deterministic' }";
        Site::parse(text, "the target's site").unwrap()
    });
    let input = saved("detections.csv", bytes);
    pedway_pipeline::downstream::track_file(&SITE, &input, &scratch(), |_, _| {}).ok().map(drop)
}

fn weights(bytes: &[u8]) -> Option<()> {
    let file = sealed(bytes);
    assert_eq!(Network::from_bytes(&file).ok()?.to_bytes(), file);
    Some(())
}

/// The checksums of the records after the first line are mended.
fn journal(bytes: &[u8]) -> Option<()> {
    let mut file = bytes.to_vec();
    let header_len = journal_header_len(bytes).unwrap_or(bytes.len());
    let mut rest = file.get_mut(header_len..).unwrap_or_default();
    while let Some(heads) = rest.first_chunk().map(|heads| u32::from_le_bytes(*heads) as usize)
        && let Some(record) = rest.split_off_mut(..24 + 32 * heads + 4)
    {
        mend(record, u32::to_le_bytes);
    }
    let run = tempfile::tempdir().unwrap();
    std::fs::create_dir(run.path().join(".live")).unwrap();
    std::fs::write(run.path().join(".live/0.journal"), file).unwrap();
    let backlog = include_bytes!("../../../fixtures/live-v3.backlog");
    std::fs::write(run.path().join(".live/000000000000.backlog"), backlog).unwrap();
    pedway_service::recover(run.path()).ok().map(drop)
}

/// A snapshot is trusted once its checksum holds, so that one is not mended.
fn journal_header_len(bytes: &[u8]) -> Option<usize> {
    let line = bytes.split_inclusive(|&byte| byte == b'\n').next()?;
    let text = str::from_utf8(line).ok()?;
    match text.split_once(r#""snapshot_bytes":"#) {
        Some((_, len)) => {
            len.trim_end_matches(['}', '\n']).parse::<usize>().ok()?.checked_add(line.len() + 4)
        }
        None => Some(line.len()),
    }
}

fn link(bytes: &[u8]) -> Option<()> {
    let message = message::Message::parse(bytes).ok()?;
    assert_eq!(message::Message::parse(&message.header.encode(message.body)).unwrap(), message);
    Some(())
}
