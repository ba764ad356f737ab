//! Seeded damage to every format: never a panic or a hang, and never a misread where the format
//! has checksums.

use std::fs;
use std::path::Path;

use pedway_capture::{Overview, Recording};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::bags::{file_of, write_bags};
use crate::oni::oni_file;
use crate::orbbec::write_orbbec_bags;
use crate::support::*;

/// Runs `check` after each of many changes to `file`: a few runs of bytes, and at times a cut.
fn with_damage(file: &Path, cases: u32, check: impl Fn()) {
    let sound = fs::read(file).unwrap();
    let byte = prop_oneof![Just(0), Just(0xFF), any::<u8>()];
    // Headers are a small part of a file and most of a parser, so changes favour the two ends.
    let change = (any::<Index>(), 0..4, prop::collection::vec(byte, 1..9));
    let damage = (prop::collection::vec(change, 1..4), prop::option::weighted(0.2, any::<Index>()));
    let rng_seed = RngSeed::Fixed(7);
    let config = Config { cases, rng_seed, failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&damage, |(changes, cut)| {
        let mut bytes = sound.clone();
        for (place, region, run) in changes {
            let near_an_end = place.index(sound.len().min(300));
            let start = match region {
                0 => near_an_end,
                1 => sound.len() - 1 - near_an_end,
                _ => place.index(sound.len()),
            };
            bytes[start..].iter_mut().zip(run).for_each(|(byte, new)| *byte = new);
        }
        bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(sound.len())));
        fs::write(file, bytes).unwrap();
        check();
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{}: {failure}", file.display()));
}

/// Reads everything. An error must name the recording.
fn assert_survives(path: &Path) {
    let read = |mut recording| Overview::read(&mut recording, true, || {});
    if let Err(error) = Recording::open_unplaced(path, None).and_then(read) {
        assert_says(error, &[path.to_str().unwrap()]);
    }
}

#[test]
fn our_format_never_gives_a_wrong_frame_or_time() {
    let sets = steady_sets(6);
    let (_guard, path) = recorded("take.mcap", &sets);
    with_damage(&path, 300, || {
        let Ok(mut recording) = Recording::open(&path, Some(site(2))) else { return };
        let (back, errors) = read_leniently(&mut recording);
        assert!(errors.iter().all(|error| error.is_damage()), "{errors:?}");
        for (index, time, images) in &back {
            let (_, true_time, true_images) = &sets[*index as usize];
            assert_eq!(time, true_time);
            assert!(
                images
                    .iter()
                    .zip(true_images)
                    .all(|(image, sound)| image.is_none() || image == sound)
            );
        }
        let is_told = !errors.is_empty() || !recording.losses().warnings.is_empty();
        assert!(back == sets || is_told, "something was lost in silence");
    });
}

#[test]
fn a_damaged_png_is_damage_or_harmless() {
    let (_guard, path) = recorded("take", &steady_sets(1));
    with_damage(&path.join("cam0/000000.png"), 200, || {
        let (sets, errors) = read_leniently(&mut open(&path));
        assert!(sets == steady_sets(1) || errors[0].is_damage(), "{errors:?}");
    });
}

#[test]
fn damaged_timestamps_and_oni_files_are_survived() {
    let (folder, path) = recorded("take", &steady_sets(6));
    with_damage(&path.join("cam0/timestamps.csv"), 100, || assert_survives(&path));
    let oni = folder.path().join("take.oni");
    fs::write(&oni, oni_file(0, 2)).unwrap();
    with_damage(&oni, 200, || assert_survives(&oni));
}

#[test]
fn damaged_bags_are_survived() {
    let Some(folder) = write_bags() else { return };
    for file in entries(&folder.path().join("dialects")).iter().map(|bag| file_of(bag)) {
        with_damage(&file, 30, || assert_survives(&file));
    }
}

#[test]
fn damaged_orbbec_bags_are_survived() {
    let Some(folder) = write_orbbec_bags() else { return };
    for file in ["depth", "disparity"].iter().flat_map(|kind| entries(&folder.path().join(kind))) {
        with_damage(&file, 30, || assert_survives(&file));
    }
}

#[test]
fn damaged_pgm_and_tiff_files_are_survived() {
    let folder = tempfile::tempdir().unwrap();
    let Some(_) = reference("write_images.py", &[&folder.path()]) else { return };
    for camera in entries(&folder.path().join("good")) {
        with_damage(&entries(&camera)[0], 60, || assert_survives(&camera));
    }
}
