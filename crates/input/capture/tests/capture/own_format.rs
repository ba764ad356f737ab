//! Our MCAP gives back exactly what was written, and all that is whole of a file that is not.

use std::fs;

use pedway_capture::{CaptureError, Recording, RecordingWriter};

use crate::support::*;

/// With an absent frame, an empty set, a skipped index, uneven times and a jump.
fn eventful_sets() -> Vec<Set> {
    let mut sets = steady_sets(6);
    sets[1].2[0] = None;
    sets[2].2 = vec![None, None];
    sets[3].1 = sets[3].1.plus_secs(0.02);
    (sets[5].0, sets[5].1) = (9, START.plus_secs(3600.0));
    sets
}

#[test]
fn every_index_time_and_absence_comes_back() {
    let (_guard, path) = recorded("take.mcap", &eventful_sets());
    let mut recording = Recording::open(&path, None).unwrap();
    assert_eq!((recording.site(), recording.len_hint()), (&site(2), Some(6)));
    assert_eq!(read(&mut recording), eventful_sets());
    let losses = recording.losses();
    assert_eq!((losses.empty_sets, losses.long_gaps, losses.warnings.len()), (1, 1, 0));
}

#[test]
fn a_file_of_format_1_still_opens() {
    let path = pedway_testkit::in_checkout("fixtures/recording-1.mcap");
    let mut recording = Recording::open(&path, None).unwrap();
    assert_eq!(recording.site().cameras, site(2).cameras);
    assert_eq!(read(&mut recording), eventful_sets());
}

#[test]
fn a_later_format_asks_for_an_upgrade() {
    let (_guard, path) = recorded("take.mcap", &steady_sets(1));
    let mut bytes = fs::read(&path).unwrap();
    let version =
        bytes.windows(12).position(|bytes| bytes == b"_format\x01\0\0\x001").unwrap() + 11;
    bytes[version] = b'2';
    fs::write(&path, bytes).unwrap();
    assert_refused(&path, None, &["take.mcap", "upgrade"]);
    let error = Recording::open(&path, None).err().unwrap();
    assert!(matches!(error, CaptureError::NewerFormat { version, .. } if version == "2"));
}

#[test]
fn a_writer_that_is_killed_has_lost_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("take.mcap");
    let mut writer = RecordingWriter::create(&path, &site(2)).unwrap();
    fill(&mut writer, &eventful_sets());
    std::mem::forget(writer);
    let mut recording = open(&path);
    assert_eq!(read(&mut recording), eventful_sets());
    assert_warns(&recording, &["take.mcap", "cut short"]);
}

#[test]
fn a_file_cut_anywhere_gives_exactly_the_sets_that_are_whole() {
    let (folder, sets) = (tempfile::tempdir().unwrap(), steady_sets(4));
    let path = folder.path().join("take.mcap");
    let mut writer = RecordingWriter::create(&path, &site(2)).unwrap();
    let start = writer.bytes_written();
    let ends = [0, 1, 2, 3].map(|k| {
        fill(&mut writer, &sets[k..=k]);
        writer.bytes_written()
    });
    writer.finish().unwrap();
    let file = fs::File::options().write(true).open(&path).unwrap();
    for len in (start..=ends[3]).rev().filter(|len| len % 37 == 0 || ends.contains(len)) {
        file.set_len(len).unwrap();
        let whole = ends.iter().filter(|&&end| end <= len).count();
        assert_eq!(read(&mut open(&path)), sets[..whole], "{len} bytes");
    }
}

#[test]
fn reading_resumes_after_a_stretch_of_zeros() {
    let sets = steady_sets(30);
    let (_guard, path) = recorded("take.mcap", &sets);
    let mut bytes = fs::read(&path).unwrap();
    let (middle, set_bytes) = (bytes.len() / 2, bytes.len() / 30);
    bytes[middle..][..2 * set_bytes].fill(0);
    fs::write(&path, bytes).unwrap();
    let mut recording = open(&path);
    let (back, errors) = read_leniently(&mut recording);
    assert!(back.iter().filter(|set| sets.contains(set)).count() >= 26);
    assert!(errors.iter().all(|error| error.is_damage()));
    assert_warns(&recording, &["damaged at byte"]);
}

#[test]
fn rotated_files_read_as_one_recording() {
    let (folder, sets) = (tempfile::tempdir().unwrap(), steady_sets(9));
    for (name, part) in ["8.mcap", "9.mcap", "10.mcap"].iter().zip(sets.chunks(3)) {
        write(&folder.path().join(name), part);
    }
    // A run that was killed as it began a file.
    let start = fs::read(folder.path().join("8.mcap")).unwrap();
    fs::write(folder.path().join("9a.mcap"), &start[..100]).unwrap();
    assert_eq!(read(&mut Recording::open(folder.path(), None).unwrap()), sets);
}

#[test]
fn a_recording_is_found_among_results() {
    let (run, sets) = (tempfile::tempdir().unwrap(), steady_sets(2));
    let depth = run.path().join("depth");
    fs::create_dir_all(depth.join("replayed")).unwrap();
    write(&depth.join("0.mcap"), &sets);
    fs::write(run.path().join("run.json"), "{}").unwrap();
    let picture = fs::File::create(depth.join("replayed/tracks.png")).unwrap();
    png::Encoder::new(picture, 1, 1).write_header().unwrap().write_image_data(&[0]).unwrap();
    assert_eq!((read(&mut open(run.path())), read(&mut open(&depth))), (sets.clone(), sets));
}

#[test]
fn another_site_may_choose_and_reorder_the_cameras() {
    let (_guard, path) = recorded("take.mcap", &steady_sets(1));
    let mut other = site(2);
    other.cameras.reverse();
    other.cameras[0].intrinsics = None;
    let sets = read(&mut Recording::open(&path, Some(other)).unwrap());
    assert_eq!(sets[0].2, [Some(pattern(1, 0)), Some(pattern(0, 0))]);
    assert_refused(&path, Some(site(3)), &["take.mcap", "no camera \"cam2\""]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_shows_as_such() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("full.mcap");
    std::os::unix::fs::symlink("/dev/full", &path).unwrap();
    let Err(CaptureError::Io { cause, .. }) = RecordingWriter::create(&path, &site(2)) else {
        panic!("it was written");
    };
    assert_eq!(cause.kind(), std::io::ErrorKind::StorageFull);
}

#[test]
fn the_mcap_package_loads_it() {
    let (_guard, path) = recorded("take.mcap", &eventful_sets());
    let Some(listing) = reference("list_mcap.py", &[&path]) else { return };
    assert_eq!(listing, "site.toml\n/cam0/depth/pedway=4 /cam1/depth/pedway=5 /pedway/sets=6\n");
}
