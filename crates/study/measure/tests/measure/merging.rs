use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use pedway_core::Site;
use pedway_measure::{
    MeasureError, Options, Summary, TimeFilter, is_measured, measure, measure_for_merging, merge,
};

use crate::{Folder, Row, corridor, says, walk};

/// Walks that begin `every` frames apart, with some that wander.
fn walks(first_frame: u64, count: u64, every: u64) -> Vec<Row> {
    let wandering = |(frame, id, [x, y]): Row| (frame, id, [x, y + 0.1 * (x * id as f64).sin()]);
    (0..count).flat_map(|id| walk(id, first_frame + id * every)).map(wandering).collect()
}

fn measure_each(root: &Path, inputs: &[PathBuf], site: &Site, options: &Options) -> Vec<PathBuf> {
    let measured = inputs.iter().enumerate().map(|(index, input)| {
        let out = root.join(format!("part-{index}"));
        measure_for_merging(input, site, &out, options, |_| ()).unwrap();
        out
    });
    measured.collect()
}

fn files_in(folder: &Path) -> BTreeMap<String, String> {
    let read = |entry: std::io::Result<fs::DirEntry>| {
        let entry = entry.unwrap();
        (entry.file_name().into_string().unwrap(), fs::read_to_string(entry.path()).unwrap())
    };
    folder.read_dir().unwrap().map(read).collect()
}

fn assert_merged_equals_whole(inputs: &[PathBuf], site: &Site, options: &Options) -> Summary {
    let scratch = tempfile::tempdir().unwrap();
    let [whole, merged] = ["whole", "merged"].map(|name| scratch.path().join(name));
    measure(inputs, Some(site), &whole, options, |_| ()).unwrap();
    let parts = measure_each(scratch.path(), inputs, site, options);
    let summary = merge(&parts, &merged, false, |_| ()).unwrap();

    let (mut whole, mut merged) = (files_in(&whole), files_in(&merged));
    let tables = ["zones.csv", "crossings.csv", "visits.csv", "trips.csv"];
    whole.retain(|name, _| !tables.contains(&&**name));
    merged.remove("merged.json").unwrap();
    assert!(whole.keys().eq(merged.keys()) && whole.contains_key("density-map.csv"));
    whole.iter().for_each(|(name, text)| assert_eq!(&merged[name], text, "{name}"));
    summary
}

fn merge_each(folder: &Folder, inputs: &[PathBuf]) -> Result<Summary, MeasureError> {
    let scratch = tempfile::tempdir_in(&folder.0).unwrap();
    let parts = measure_each(scratch.path(), inputs, &corridor(), &Options::default());
    merge(&parts, &folder.0.path().join("out"), false, |_| ())
}

#[test]
fn recordings_in_any_order_merge_to_the_bytes_of_one_measurement_in_any_time_zone() {
    let folder = Folder::new();
    let inputs = [
        folder.timed("next-day.csv", &walks(900_000, 7, 13)),
        folder.timed("nobody.csv", &[]),
        folder.timed("long.csv", &walks(3, 30, 7_001)),
        folder.timed("short.csv", &walks(400_000, 5, 9)),
    ];
    let mut site = corridor();
    for zone in ["Europe/Amsterdam", "Asia/Kathmandu"] {
        site.timezone = Some(zone.to_owned());
        assert_eq!(assert_merged_equals_whole(&inputs, &site, &Options::default()).people, 42);
    }

    let mut mornings = Options::default();
    mornings.times = Some(TimeFilter::new("late", |time, local| local.zoned(time).hour() >= 6));
    site.zones.clear();
    let people = assert_merged_equals_whole(&inputs, &site, &mornings).people;
    assert!((1..42).contains(&people), "{people}");
}

#[test]
fn recordings_without_times_merge_end_to_end_as_one_measurement_lays_them() {
    let folder = Folder::new();
    let inputs = [(0, 6, 17), (33, 12, 3_333), (5, 4, 21)].map(|(first, count, every)| {
        folder.untimed(&format!("from-{first}.csv"), &walks(first, count, every))
    });
    let summary = assert_merged_equals_whole(&inputs, &corridor(), &Options::default());
    assert!(summary.people == 22 && says(&summary.notes, "laid end to end"), "{summary:?}");
}

#[test]
fn two_replays_that_adjoin_share_no_person_though_they_share_ids() {
    let folder = Folder::new();
    let inputs = [("first", 0), ("second", 45)].map(|(name, frame)| {
        folder.write(&format!("{name}/run.json"), r#"{"command": "replay"}"#);
        folder.timed(&format!("{name}/trajectories.csv"), &walk(0, frame));
        folder.0.path().join(name)
    });
    assert_eq!(assert_merged_equals_whole(&inputs, &corridor(), &Options::default()).people, 2);
}

#[test]
fn a_walk_that_is_cut_between_two_files_is_warned_of() {
    let (folder, rows) = (Folder::new(), walk(0, 0));
    let inputs = [folder.timed("early.csv", &rows[..25]), folder.timed("late.csv", &rows[25..])];
    let summary = merge_each(&folder, &inputs).unwrap();
    assert!(summary.people == 2 && says(&summary.warnings, "late.csv"), "{summary:?}");
}

#[test]
fn sums_that_cannot_be_added_are_refused() {
    let folder = Folder::new();
    let [one, copy] = ["one.csv", "copy.csv"].map(|name| folder.timed(name, &walk(0, 0)));
    let refusal = |inputs: &[PathBuf]| merge_each(&folder, inputs).unwrap_err();
    assert!(matches!(refusal(&[one.clone(), copy]), MeasureError::Overlapping(_)));
    assert!(matches!(refusal(&[one.clone(), one.clone()]), MeasureError::MergedTwice(_)));
    assert!(matches!(refusal(&[]), MeasureError::NothingToMerge));

    let mut other = corridor();
    other.lines.clear();
    let parts = [("a", corridor()), ("b", other)].map(|(name, site)| {
        let root = folder.0.path().join(name);
        measure_each(&root, std::slice::from_ref(&one), &site, &Options::default()).remove(0)
    });
    let refusal = merge(&parts, &folder.0.path().join("out"), false, |_| ());
    assert!(matches!(refusal, Err(MeasureError::Unlike(_))));
}

#[test]
fn a_merged_report_replaces_an_earlier_merged_one_but_no_other() {
    let folder = Folder::new();
    let input = [folder.timed("one.csv", &walk(0, 0))];
    merge_each(&folder, &input).unwrap();
    merge_each(&folder, &input).unwrap();
    folder.measure(&input);
    assert!(merge_each(&folder, &input).unwrap_err().to_string().contains("--force"));
}

#[test]
fn a_recording_is_measured_until_its_rows_its_site_or_the_options_change() {
    let (folder, site, options) = (Folder::new(), corridor(), Options::default());
    let input = folder.timed("one.csv", &walk(0, 0));
    let out = &measure_each(folder.0.path(), std::slice::from_ref(&input), &site, &options)[0];
    assert!(is_measured(&input, &site, out, &options));

    let (mut other_site, mut other_options) = (site.clone(), options.clone());
    other_site.lines.clear();
    other_options.read.fps = Some(10.0);
    assert!(!is_measured(&input, &other_site, out, &options));
    assert!(!is_measured(&input, &site, out, &other_options));
    folder.timed("one.csv", &walks(0, 2, 5));
    assert!(!is_measured(&input, &site, out, &options));
}

#[test]
fn sums_of_the_first_format_open_whole_and_damage_to_them_is_no_panic() {
    let folder = Folder::new();
    let stored = fs::read(pedway_testkit::in_checkout("fixtures/tally-1.msgpack")).unwrap();
    let merged = |bytes: &[u8]| {
        let file = folder.write("part/tally.msgpack", "");
        fs::write(&file, bytes).unwrap();
        merge(&[folder.0.path().join("part")], &folder.0.path().join("out"), false, |_| ())
    };
    assert_eq!((merged(&stored).unwrap().rows, folder.json()["people"].as_u64()), (80, Some(2)));
    assert_eq!(folder.rows("origin-destination.csv", ""), ["west,east,0,1", "east,west,0,1"]);

    for length in (0..stored.len()).step_by(101) {
        assert!(matches!(merged(&stored[..length]), Err(MeasureError::DamagedTally(_))));
    }
    let mut newer = stored.clone();
    newer[14] = 2;
    assert!(matches!(merged(&newer), Err(MeasureError::NewerTally { version: 2, .. })));
}
