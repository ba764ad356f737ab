//! The dataset against the plain stages that a replay runs, through crashes at many moments.

mod never_empty;

use std::fs;
use std::ops::Range;
use std::path::Path;

use pedway_core::{Detection, Site, Timestamp};
use pedway_pipeline::downstream::{Downstream, RESULTS};
use pedway_store::layout::{EVENTS, SITE};
use pedway_testkit::in_checkout;
use tempfile::{TempDir, tempdir};

use super::journal::JournalReader;
use super::{LiveDataset, recover};
use crate::event::FrameTime;

/// Few enough for hours to be quick, and enough to track.
const FPS: f64 = 5.0;
const HOUR: u64 = 3600 * FPS as u64;

/// The run begins this long before the top of an hour, and so rotates at this frame.
const ROTATION: u64 = HOUR / 4 + 10;

fn site() -> Site {
    let mut site = Site::glow();
    site.fps = FPS;
    site
}

fn moment(frame: u64) -> FrameTime {
    FrameTime { frame, time: Timestamp::of_untimed_frame(frame + HOUR - ROTATION, FPS) }
}

/// Two walkers who overlap, every 20 s. One of them is in view at the rotation.
fn heads(frame: u64) -> Vec<Detection> {
    let walker = |(start, y_m): (u64, f64)| {
        let step = (frame % 100).checked_sub(start).filter(|&step| step < 17)?;
        Some(Detection { x_m: 4.5 - 0.2 * step as f64, y_m, height_m: 1.7, score: 0.9 })
    };
    [(0, 3.0), (8, 7.0)].into_iter().filter_map(walker).collect()
}

fn live(folder: &Path, site: &Site, frames: Range<u64>) -> LiveDataset {
    let mut dataset = LiveDataset::open(folder, site, &Default::default()).unwrap();
    assert_eq!(dataset.next_frame(), frames.start);
    frames.for_each(|frame| dataset.push(moment(frame), 8, &heads(frame), &mut ()).unwrap());
    dataset
}

fn crashed_after(frames: u64) -> TempDir {
    let folder = tempdir().unwrap();
    drop(live(folder.path(), &site(), 0..frames));
    folder
}

/// Each table's rows, from every hour.
fn rows(folder: &Path) -> [Vec<String>; 3] {
    RESULTS.map(|name| rows_of(folder, name))
}

fn rows_of(folder: &Path, table: &str) -> Vec<String> {
    let hours = fs::read_dir(folder.join("hours")).into_iter().flatten();
    let mut parts: Vec<_> = hours.map(|hour| hour.unwrap().path()).collect();
    parts.sort();
    parts.push(folder.to_owned());
    let texts: Vec<_> =
        parts.iter().map(|it| fs::read_to_string(it.join(table)).unwrap()).collect();
    texts.iter().flat_map(|text| text.lines().skip(1).map(str::to_owned)).collect()
}

fn replayed_rows(frames: u64) -> [Vec<String>; 3] {
    let folder = tempdir().unwrap();
    let mut downstream = Downstream::create(&site(), folder.path()).unwrap();
    for frame in 0..frames {
        downstream.push(frame, moment(frame).time, 8, &heads(frame)).unwrap();
    }
    downstream.finish().unwrap();
    rows(folder.path())
}

fn newest_journal(folder: &Path) -> std::path::PathBuf {
    pedway_store::files::list(&folder.join(".live"), "journal").pop().unwrap()
}

/// The length of the header of a run's first journal, which is a line and its checksum.
fn header_len(journal: &[u8]) -> usize {
    journal.iter().position(|&byte| byte == b'\n').unwrap() + 1 + 4
}

#[test]
fn files_rotate_on_the_hour_and_together_hold_what_a_replay_gives() {
    let folder = tempdir().unwrap();
    live(folder.path(), &site(), 0..ROTATION + 200).finish().unwrap();
    assert_eq!(rows(folder.path()), replayed_rows(ROTATION + 200));

    let newest = fs::read_to_string(folder.path().join("occupancy.csv")).unwrap();
    assert!(newest.lines().nth(1).unwrap().starts_with("2000-01-01 01:00:00.000000,"));
    assert!(folder.path().join("hours/2000-01-01T004458/site.toml").exists());
    assert_eq!(recover(folder.path()).unwrap().frames_from_journal, 0);
}

#[test]
fn a_crash_at_any_moment_recovers_to_the_bytes_of_a_clean_stop() {
    for frames in [1, 12, 715, ROTATION + 3, ROTATION + 60] {
        let folder = crashed_after(frames);
        assert_eq!(recover(folder.path()).unwrap().frames, frames);
        assert_eq!(rows(folder.path()), replayed_rows(frames), "after {frames} frames");
    }
}

#[test]
fn a_torn_record_and_torn_rows_lose_one_frame() {
    let folder = crashed_after(215);
    let tear = |path: &Path, junk: &[u8]| {
        let bytes = fs::read(path).unwrap();
        fs::write(path, [&bytes[..bytes.len() - 5], junk].concat()).unwrap();
    };
    tear(&newest_journal(folder.path()), &[0; 4096]);
    tear(&folder.path().join("trajectories.csv"), &[0; 100_000]);
    tear(&folder.path().join("occupancy.csv"), b"");
    assert_eq!(recover(folder.path()).unwrap().frames, 214);
    assert_eq!(rows(folder.path()), replayed_rows(214));
}

#[test]
fn a_journal_cut_at_any_byte_keeps_every_whole_record() {
    let folder = crashed_after(3);
    let (path, record_bytes) = (newest_journal(folder.path()), 24 + 32 + 4);
    let whole = fs::read(&path).unwrap();
    for kept in 0..=3 * record_bytes {
        fs::write(&path, &whole[..whole.len() - 3 * record_bytes + kept]).unwrap();
        let (_, mut reader) = JournalReader::open(&path).unwrap();
        assert_eq!(
            std::iter::from_fn(|| reader.next_record(0).unwrap()).count(),
            kept / record_bytes
        );
    }
}

#[test]
fn a_damaged_record_costs_its_own_frame_and_not_those_after_it() {
    for damaged_frame in [0, 2] {
        let folder = crashed_after(215);
        let path = newest_journal(folder.path());
        let mut bytes = fs::read(&path).unwrap();
        let records = header_len(&bytes);
        bytes[records + damaged_frame * (24 + 32 + 4) + 1] ^= 1;
        fs::write(&path, bytes).unwrap();

        let recovered = recover(folder.path()).unwrap();
        assert_eq!((recovered.frames, recovered.frames_from_journal), (215, 214));
        assert_eq!(rows(folder.path())[1].last(), replayed_rows(215)[1].last());
        let events = fs::read_to_string(folder.path().join(EVENTS)).unwrap();
        assert!(
            events.contains(&format!("{damaged_frame} to {damaged_frame} are damaged")),
            "{events}"
        );
    }
}

#[test]
fn rows_beyond_a_journal_that_lost_its_end_are_kept_aside() {
    let folder = crashed_after(215);
    let path = newest_journal(folder.path());
    let mut bytes = fs::read(&path).unwrap();
    let records = header_len(&bytes);
    bytes[records..].fill(0xFF);
    fs::write(&path, bytes).unwrap();
    let before = rows(folder.path());

    assert_eq!(recover(folder.path()).unwrap().frames, 0);
    assert_eq!(rows(&folder.path().join("unrecovered-from-frame-0")), before);
    assert!(fs::read_to_string(folder.path().join(EVENTS)).unwrap().contains("are kept in"));
}

#[test]
fn a_recovery_that_fails_cuts_nothing_and_one_that_works_keeps_an_edited_site() {
    let folder = crashed_after(215);
    let [tracks, away, occupancy, site_file] =
        ["tracks.csv", "away", "occupancy.csv", SITE].map(|name| folder.path().join(name));
    let before = fs::read(&occupancy).unwrap();
    fs::rename(&tracks, &away).unwrap();
    assert!(recover(folder.path()).unwrap_err().to_string().contains("put it back"));
    assert_eq!(fs::read(&occupancy).unwrap(), before);

    fs::rename(&away, &tracks).unwrap();
    fs::write(&site_file, "# edited").unwrap();
    recover(folder.path()).unwrap();
    assert_eq!(fs::read_to_string(&site_file).unwrap(), "# edited");
}

#[test]
fn a_rotation_that_was_cut_off_is_completed() {
    let folder = crashed_after(ROTATION + 60);
    let (top, hour) = (folder.path(), folder.path().join("hours/2000-01-01T004458"));
    fs::remove_file(top.join("trajectories.csv")).unwrap();
    for name in ["occupancy.csv", "tracks.csv"] {
        fs::rename(hour.join(name), top.join(name)).unwrap();
    }
    let note = top.join(".live/hour.json");
    let unfinished = fs::read_to_string(&note).unwrap().replace("null", r#""2000-01-01T004458""#);
    fs::write(note, unfinished).unwrap();

    recover(top).unwrap();
    assert_eq!(rows(top), replayed_rows(ROTATION + 60));
}

#[test]
fn restarts_keep_ids_unique_and_another_site_begins_its_own_files() {
    let folder = crashed_after(112);
    live(folder.path(), &site(), 112..300).finish().unwrap();
    let mut changed = site();
    changed.routes.truncate(1);
    live(folder.path(), &changed, 300..400).finish().unwrap();

    let [_, occupancy, tracks] = rows(folder.path());
    let column = |rows: &[String], index| -> Vec<u64> {
        rows.iter().map(|row| row.split(',').nth(index).unwrap().parse().unwrap()).collect()
    };
    assert_eq!(column(&occupancy, 1), Vec::from_iter(0..400));
    let ids = column(&tracks, 0);
    assert!(ids.len() >= 9 && ids.is_sorted_by(|a, b| a < b), "{ids:?}");
    assert_eq!(
        Site::load(&folder.path().join("hours/2000-01-01T004458/site.toml")).unwrap(),
        site()
    );
}

#[test]
fn a_folder_that_is_in_use_or_holds_other_results_is_left_alone() {
    let folder = tempdir().unwrap();
    let _running = live(folder.path(), &site(), 0..1);
    assert!(recover(folder.path()).unwrap_err().to_string().contains("another pedway"));

    for name in ["trajectories.csv", "events.csv", SITE] {
        let other = tempdir().unwrap();
        fs::write(other.path().join(name), "mine").unwrap();
        assert!(
            LiveDataset::open(other.path(), &site(), &Default::default())
                .err()
                .unwrap()
                .to_string()
                .contains("exists")
        );
        assert!(recover(other.path()).unwrap_err().to_string().contains("no live run"));
        assert_eq!(fs::read_dir(other.path()).unwrap().count(), 1);
    }
}

#[test]
fn a_journal_of_each_version_without_snapshots_is_recovered_and_the_run_goes_on() {
    for version in [1, 2] {
        let folder = tempdir().unwrap();
        let journal = folder.path().join(".live/000000000000.journal");
        fs::create_dir(journal.parent().unwrap()).unwrap();
        fs::copy(in_checkout(&format!("fixtures/live-v{version}.journal")), journal).unwrap();
        assert_eq!(recover(folder.path()).unwrap().frames, 30);
        let [_, occupancy, tracks] = rows(folder.path());
        assert_eq!((occupancy.len(), tracks.len()), (30, 2));

        live(folder.path(), &site(), 30..130).finish().unwrap();
        assert_eq!(rows(folder.path())[1].len(), 130);
    }
}
