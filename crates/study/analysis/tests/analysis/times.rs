use pedway_analysis::{Options, TimeRange};
use pedway_core::{LocalTime, Site};
use pedway_table::parse_time;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{HEADER, analyse_with, csv_of, plan, summary};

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

#[test]
fn a_range_follows_the_site_s_clock_through_both_changes_of_daylight_saving() {
    let local = LocalTime::named("Europe/Amsterdam").unwrap();
    // The first instant in each range and the first after it, in UTC.
    for (range, first, end) in [
        ("2019-10-27", "2019-10-26 22:00", "2019-10-27 23:00"),
        ("2019-03-31", "2019-03-30 23:00", "2019-03-31 22:00"),
        ("02:00..03:00", "2019-10-27 00:00", "2019-10-27 02:00"),
        ("22:00..06:00", "2019-03-30 21:00", "2019-03-31 04:00"),
        ("2019-10-27 02:30..2019-10-27 04:00", "2019-10-27 00:30", "2019-10-27 03:00"),
        ("2019-10-27..2019-10-27 02:30", "2019-10-26 22:00", "2019-10-27 00:30"),
        ("2019-03-31 02:30..2019-03-31 04:00", "2019-03-31 01:00", "2019-03-31 02:00"),
        ("2019-10-27 02:30+01:00..2019-10-27", "2019-10-27 01:30", "2019-10-27 23:00"),
        ("01:00Z..02:00Z", "2019-10-27 01:00", "2019-10-27 02:00"),
        ("18:00..20:00Z", "2019-10-27 17:00", "2019-10-27 20:00"),
    ] {
        let range: TimeRange = range.parse().unwrap();
        let [first, end] = [first, end].map(|time| parse_time(time).unwrap());
        for minute in -180..end.secs_since(first) as i32 / 60 + 180 {
            let time = first.plus_secs(f64::from(minute) * 60.0);
            assert_eq!(
                range.contains_in(time, &local),
                (first..end).contains(&time),
                "{range} at {time}"
            );
        }
    }
}

#[test]
fn people_read_the_site_s_time_and_the_files_keep_utc() {
    let mut site = Site::glow();
    site.timezone = Some("Europe/Amsterdam".to_owned());
    let rows = ["26 21:30", "26 22:30", "27 00:30", "27 01:30", "27 22:30"].iter().zip(1..);
    let rows: String = rows.map(|(time, id)| format!("2019-10-{time},{id},3,3,-1,0\n")).collect();
    let mut options = Options::default();
    options.include = vec!["2019-10-27".parse().unwrap()];
    options.exclude = vec!["02:00..03:00".parse().unwrap()];
    let analysis = analyse_with(&[HEADER, &rows].concat(), &site, &options);
    assert_eq!(analysis.summary().trajectories_kept, 2);

    let span = "2019-10-26 23:30:00 CEST to 2019-10-27 23:30:00 CET (Europe/Amsterdam)";
    let files = std::collections::BTreeMap::from_iter(analysis.report(&[]));
    assert!(analysis.summary().to_string().contains(span) && files["report.html"].contains(span));
    assert!(files["count-over-time.svg"].contains("(Europe/Amsterdam), from 2019-10-26 23:30:00"));
    assert!(files["count-over-time.csv"].contains("whole,2019-10-26 21:30:00.000000"));
    assert_eq!(summary(&analysis)["first_time"], "2019-10-26 21:30:00.000000");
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
