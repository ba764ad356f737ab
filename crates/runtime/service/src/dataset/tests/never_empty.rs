//! The dataset at a site where somebody is always in view.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use pedway_core::site::{Line, Variant, Zone};
use pedway_store::files::list;
use pedway_store::layout::{OCCUPANCY, TABLES, TRACKS, VISITS};
use pedway_store::live::LiveFolder;

use super::*;

const MINUTE: u64 = HOUR / 60;

/// The frames after which a track goes on under a new id.
const MAX_TRACK: u64 = 6 * MINUTE;

/// With so many false heads, a few minutes of rows reach the disk.
const MANY: u64 = 20;

/// A stream of walkers that never breaks, past false heads that never move.
#[derive(Clone, Copy)]
struct Passage {
    false_heads: u64,
}

impl Passage {
    fn site() -> Site {
        let mut site = site();
        site.cameras.truncate(1);
        site.model.variant = Variant::Deterministic;
        site.track.max_track_secs = MAX_TRACK as f64 / FPS;
        site.lines.push(Line::new("gate", vec![[3.0, 1.5], [3.0, 9.5]]));
        site.zones.push(Zone::new("hall", vec![[2.0, 2.0], [4.0, 2.0], [4.0, 8.0], [2.0, 8.0]]));
        site
    }

    /// Every other false head comes two minutes late, so that some rows always wait for one.
    fn heads(self, frame: u64) -> Vec<Detection> {
        let head = |x_m, y_m| Detection { x_m, y_m, height_m: 1.7, score: 0.9 };
        let walkers = [(0, 2.5), (11, 8.0)].into_iter().filter_map(|(lead, y_m)| {
            let step = (frame + lead) % 23;
            (step < 17).then(|| head(4.5 - 0.2 * step as f64, y_m + 0.01 * (frame % 3) as f64))
        });
        let objects = (0..self.false_heads).filter(|it| frame >= it % 2 * 2 * MINUTE);
        let place = |it| head(1.9 + 0.7 * (it % 4) as f64, 3.8 + 0.7 * (it / 4) as f64);
        walkers.chain(objects.map(place)).collect()
    }

    fn push(self, dataset: &mut LiveDataset, frames: Range<u64>) {
        for frame in frames {
            dataset.push(moment(frame), 1, &self.heads(frame), &mut ()).unwrap();
        }
    }

    fn live(self, folder: &Path, frames: u64) -> LiveDataset {
        let mut dataset = LiveDataset::open(folder, &Self::site(), &Default::default()).unwrap();
        self.push(&mut dataset, 0..frames);
        dataset
    }

    /// A killed run of which only the newest journal is left.
    fn crashed_after(self, frames: u64) -> TempDir {
        let folder = tempdir().unwrap();
        drop(self.live(folder.path(), frames));
        LiveFolder::open(folder.path()).unwrap().sync().unwrap();
        folder
    }

    fn stopped_after(self, frames: u64) -> TempDir {
        let folder = tempdir().unwrap();
        self.live(folder.path(), frames).finish().unwrap();
        folder
    }

    fn replayed(self, frames: u64) -> TempDir {
        self.replayed_at(&Self::site(), frames)
    }

    fn replayed_at(self, site: &Site, frames: u64) -> TempDir {
        let folder = tempdir().unwrap();
        let mut downstream = Downstream::create(site, folder.path()).unwrap();
        for frame in 0..frames {
            let live = downstream.push(frame, moment(frame).time, 1, &self.heads(frame));
            assert!(live.unwrap().occupancy.n > 0 || frame < 2, "empty in frame {frame}");
        }
        downstream.finish().unwrap();
        folder
    }
}

/// The text of each table of each hour.
fn tables(folder: &Path) -> BTreeMap<PathBuf, String> {
    let hours = fs::read_dir(folder.join("hours")).into_iter().flatten();
    let parts = hours.map(|hour| hour.unwrap().path()).chain([folder.to_owned()]);
    let paths = parts.flat_map(|part| TABLES.iter().map(move |name| part.join(name)));
    let read = |path: PathBuf| {
        (path.strip_prefix(folder).unwrap().to_owned(), fs::read_to_string(path).unwrap())
    };
    paths.map(read).collect()
}

fn chunks(folder: &Path) -> Vec<PathBuf> {
    list(&folder.join(".live"), "backlog")
}

#[test]
fn a_crash_in_a_steady_stream_recovers_from_the_last_minute_to_the_bytes_of_a_replay() {
    let passage = Passage { false_heads: 0 };
    for frames in [MINUTE + 1, 2 * MINUTE + 77] {
        let folder = passage.crashed_after(frames);
        let recovered = recover(folder.path()).unwrap();
        assert_eq!(recovered.frames, frames);
        assert!(recovered.frames_from_journal < 80, "{recovered:?}");
        assert!(tables(folder.path()) == tables(passage.replayed(frames).path()), "{frames}");
    }
}

#[test]
fn a_crash_while_held_rows_cross_the_hour_recovers_to_the_files_of_a_clean_stop() {
    // The third track of the false head ends here, and its rows are then written over many frames.
    let (passage, frames) = (Passage { false_heads: 1 }, 3 * MAX_TRACK + 45);
    let folder = passage.crashed_after(frames);
    let written = rows_of(folder.path(), OCCUPANCY).len() as u64;
    assert!((ROTATION..frames - MINUTE).contains(&written), "{written}");

    recover(folder.path()).unwrap();
    assert_eq!(tables(folder.path()).len(), 2 * TABLES.len());
    assert!(tables(folder.path()) == tables(passage.stopped_after(frames).path()));
}

#[test]
fn rows_that_waited_on_disk_are_recovered_and_a_damaged_file_of_them_cuts_nothing() {
    let (passage, frames) = (Passage { false_heads: MANY }, 4 * MINUTE + 30);
    let folder = passage.crashed_after(frames);
    let (before, chunk) = (tables(folder.path()), chunks(folder.path()).remove(0));
    let whole = fs::read(&chunk).unwrap();
    let mut changed = whole.clone();
    changed[1000] ^= 1;
    for damaged in [Some(&changed[..]), Some(&whole[1..]), None] {
        damaged.map_or_else(|| fs::remove_file(&chunk), |it| fs::write(&chunk, it)).unwrap();
        let message = recover(folder.path()).unwrap_err().to_string();
        assert!(message.contains("000.backlog: is missing or damaged; put it back"), "{message}");
        assert!(tables(folder.path()) == before);
    }

    fs::write(&chunk, whole).unwrap();
    assert!(recover(folder.path()).unwrap().frames_from_journal <= MINUTE);
    assert!(tables(folder.path()) == tables(passage.replayed(frames).path()));
    assert!(chunks(folder.path()).is_empty());
}

#[test]
fn with_heads_that_stay_for_good_the_journal_and_the_wait_of_the_rows_stay_bounded() {
    let (passage, folder) = (Passage { false_heads: MANY }, tempdir().unwrap());
    let (mut dataset, minutes) = (passage.live(folder.path(), 0), 11);
    let record_bytes = 28 + 32 * (MANY + 2);
    for end in (1..=minutes).map(|minute| minute * MINUTE) {
        passage.push(&mut dataset, end - MINUTE..end);
        let journal = newest_journal(folder.path());
        let (header, _) = JournalReader::open(&journal).unwrap();
        assert!(end - header.progress.next_frame <= MINUTE + 1);
        assert!(journal.metadata().unwrap().len() < 2_500_000 + MINUTE * record_bytes);
        assert!(end - rows_of(folder.path(), OCCUPANCY).len() as u64 <= MAX_TRACK + 20);
    }

    // The syncing thread deletes what is no longer needed, and nothing else.
    let journals = || list(&folder.path().join(".live"), "journal");
    let is_tidy = || journals().len() == 1 && chunks(folder.path()).len() == 1;
    assert!((0..6000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        is_tidy()
    }));
    drop(dataset);
    assert!(chunks(folder.path())[0].ends_with("000000000003.backlog"));
    recover(folder.path()).unwrap();
    assert_eq!(rows_of(folder.path(), OCCUPANCY).len() as u64, minutes * MINUTE);
}

#[test]
fn a_crash_or_a_power_cut_as_a_journal_begins_loses_only_what_is_torn() {
    let (passage, frames) = (Passage { false_heads: 1 }, 2 * MINUTE + 1);
    let expected = [frames, frames + 1].map(|it| tables(passage.replayed(it).path()));
    let record_bytes = 28 + 32 * passage.heads(frames).len();
    // Whether the journal before is still there, and the bytes that the new one has lost.
    for (has_older, lost) in [(true, 0), (true, 3), (true, 2000), (false, 3), (false, record_bytes)]
    {
        let folder = tempdir().unwrap();
        let mut dataset = passage.live(folder.path(), frames);
        let older = newest_journal(folder.path());
        let older_bytes = fs::read(&older).unwrap();
        passage.push(&mut dataset, frames..frames + 1);
        drop(dataset);
        LiveFolder::open(folder.path()).unwrap().sync().unwrap();
        let newer = newest_journal(folder.path());
        assert_ne!(older, newer);
        let bytes = fs::read(&newer).unwrap();
        fs::write(&newer, &bytes[..bytes.len() - lost]).unwrap();
        if has_older {
            fs::write(&older, older_bytes).unwrap();
        }

        recover(folder.path()).unwrap();
        assert!(tables(folder.path()) == expected[usize::from(lost == 0)], "{has_older}, {lost}");
    }
}

#[test]
fn a_header_that_is_damaged_or_edited_is_refused_and_no_table_is_touched() {
    let passage = Passage { false_heads: 1 };
    let folder = passage.crashed_after(MINUTE + 1);
    let (path, before) = (newest_journal(folder.path()), tables(folder.path()));
    let whole = fs::read(&path).unwrap();
    let header_len = whole.len() - (28 + 32 * passage.heads(MINUTE).len());
    let replaced = |old: &str, new: &str| {
        let at = whole.windows(old.len()).position(|it| it == old.as_bytes()).unwrap();
        [&whole[..at], new.as_bytes(), &whole[at + old.len()..]].concat()
    };
    let mut damaged = vec![
        replaced("fps = 5.0", "fps = 6.0"),
        replaced(r#""version":3"#, r#""version":2"#),
        replaced(r#""snapshot_bytes":"#, r#""snapshot_bytes":99999999999"#),
    ];
    for at in (0..header_len).step_by(header_len / 40).chain([header_len - 1]) {
        let mut flipped = whole.clone();
        flipped[at] ^= 4;
        damaged.extend([flipped, whole[..at].to_vec()]);
    }
    for bytes in damaged {
        fs::write(&path, bytes).unwrap();
        let message = recover(folder.path()).unwrap_err().to_string();
        assert!(message.contains(".journal: is damaged ("), "{message}");
    }
    assert!(tables(folder.path()) == before);
}

#[test]
fn a_journal_of_version_3_is_recovered_with_its_backlog_and_the_run_goes_on() {
    let (passage, folder) = (Passage { false_heads: 1 }, tempdir().unwrap());
    fs::create_dir(folder.path().join(".live")).unwrap();
    for extension in ["journal", "backlog"] {
        let copy = folder.path().join(format!(".live/000000000000.{extension}"));
        fs::copy(in_checkout(&format!("fixtures/live-v3.{extension}")), copy).unwrap();
    }
    let recovered = recover(folder.path()).unwrap();
    assert_eq!((recovered.frames, recovered.frames_from_journal), (40, 10));
    // Its snapshot has no review, so the run is recovered without one.
    let mut unreviewed = Passage::site();
    unreviewed.track.review_secs = 0.0;
    let replayed = passage.replayed_at(&unreviewed, 40);
    for table in TABLES {
        let [found, all] = [&folder, &replayed].map(|it| rows_of(it.path(), table));
        // These two had rows before the snapshot, which the fixture does not hold.
        let is_whole = ![TRACKS, VISITS].contains(table);
        assert!(!found.is_empty() && all.ends_with(&found), "{table}");
        assert_eq!(found == all, is_whole, "{table}");
    }

    let mut dataset =
        LiveDataset::open(folder.path(), &Passage::site(), &Default::default()).unwrap();
    passage.push(&mut dataset, 40..60);
    dataset.finish().unwrap();
    assert_eq!(rows_of(folder.path(), OCCUPANCY).len(), 60);
}
