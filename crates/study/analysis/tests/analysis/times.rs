use pedway_analysis::{Options, TimeRange};
use pedway_core::Site;
use pedway_table::parse_time;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{analyse_with, csv_of, plan, summary};

#[test]
fn a_range_holds_its_first_and_last_instants_and_no_more() {
    for (range, first, last) in [
        ("2019-11-14", "2019-11-14 00:00", "2019-11-14 23:59:59.999999"),
        ("2019-11-09 18:30..2019-11-12", "2019-11-09 18:30", "2019-11-12 23:59:59.999999"),
        ("2019-11-09..2019-11-09T07:00+01:00", "2019-11-09 00:00", "2019-11-09 05:59:59.999999"),
        ("18:00..24:00", "2019-11-11 18:00", "2019-11-11 23:59:59.999999"),
        ("22:00..02:00", "2019-11-11 22:00", "2019-11-12 01:59:59.999999"),
    ] {
        let (range, [first, last]) =
            (range.parse::<TimeRange>().unwrap(), [first, last].map(parse_time));
        let (first, last) = (first.unwrap(), last.unwrap());
        let edges = [first.plus_secs(-1e-6), first, last, last.plus_secs(1e-6)];
        assert_eq!(edges.map(|time| range.contains(time)), [false, true, true, false], "{range}");
    }
    for wrong in ["", "..", "18:00", "2019-11-12..2019-11-09", "01/02/2019", "monday"] {
        assert!(wrong.parse::<TimeRange>().is_err(), "{wrong}");
    }
}

#[test]
fn including_and_excluding_one_range_divide_the_frames_between_them() {
    let csv = csv_of(&plan(100, 4)).0;
    let frames_used = |set: fn(&mut Options, Vec<TimeRange>)| {
        let mut options = Options::default();
        set(&mut options, vec!["..2019-11-09 18:03:04".parse().unwrap()]);
        summary(&analyse_with(&csv, &Site::glow(), &options))["frames_used"].as_u64().unwrap()
    };
    let (before, after) = (frames_used(|o, r| o.include = r), frames_used(|o, r| o.exclude = r));
    assert!(0 < before && before < after);
    assert_eq!(before + after, frames_used(|_, _| ()));
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn any_text_is_a_range_or_an_error_with_a_remedy(
        text in "((2019-11-[0-3][0-9] ?)?([0-2][0-9]:[0-6]0)?[.é+]{0,2}){1,2}",
    ) {
        match text.parse::<TimeRange>() {
            Ok(range) => prop_assert_eq!(range.to_string(), text),
            Err(error) => prop_assert!(error.contains("write it as") || error.contains("give a")),
        }
    }
}
