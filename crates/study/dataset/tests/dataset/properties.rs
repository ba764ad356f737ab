use pedway_dataset::Points;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{AS_STATED, converted, fixture, read, saved};

proptest! {
    #![proptest_config(Config {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn positions_survive_a_trip_through_every_format(
        mut places in prop::collection::btree_map((0..40, 0..5), [-9999..9999, -9999..9999], 1..40),
    ) {
        // One frame alone would show no rate.
        places.insert((40, 0), [0, 0]);
        let rows = places.iter().map(|((frame, id), [x, y])| format!("{id} {frame} {x} {y}\n"));
        let header = "# framerate: 16\n# id frame x/mm y/mm\n".to_owned();
        let (_folder, first) = saved("first.txt", header + &rows.collect::<String>());
        let csv = converted(&first, &first, "a.csv");
        let last = converted(&converted(&csv, &first, "b.parquet"), &first, "c.txt");
        let [before, after] = [first, last].map(|path| {
            let points = Points::read(&path, AS_STATED).unwrap().points.into_iter();
            points.map(|p| (p.frame, p.id, p.time, p.position_m)).collect::<Vec<_>>()
        });
        prop_assert_eq!(before.len(), places.len());
        prop_assert_eq!(before, after);
    }

    #[test]
    fn a_changed_byte_gives_finite_points_or_an_error_that_names_the_file(
        extension in prop::sample::select(vec!["csv", "parquet"]),
        at in any::<prop::sample::Index>(),
        byte in any::<u8>(),
    ) {
        let mut bytes = std::fs::read(fixture(extension)).unwrap();
        *at.get_mut(&mut bytes) = byte;
        match read(&format!("damaged.{extension}"), bytes, AS_STATED) {
            Ok(file) => prop_assert!(file.points.iter().all(|p| p.position_m[0].is_finite())),
            Err(error) => prop_assert!(error.to_string().contains("damaged.")),
        }
    }
}
