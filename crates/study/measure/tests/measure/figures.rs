use pedway_measure::{Options, TimeFilter, measure};

use crate::{Folder, corridor, says, time_of, walk};

#[test]
fn two_opposing_walkers_give_the_flow_density_speed_and_dwell_of_their_geometry() {
    let folder = Folder::new();
    folder.measure(&[folder.untimed("two.csv", &[walk(0, 0), walk(1, 0)].concat())]);
    let crossings = folder.rows("crossings.csv", "");
    let time = "2000-01-01 00:00:02.000000,20";
    assert_eq!(crossings, [format!("{time},0,gate,forward"), format!("{time},1,gate,backward")]);
    assert_eq!(
        folder.rows("zones.csv", time),
        [format!("{time},middle,2,0.500000,0.250000,1.000000")]
    );

    let json = folder.json();
    let (gate, zone) = (&json["lines"]["gate"], &json["zones"]["middle"]);
    let expected = [
        (&gate["mean_flow"][1], 1.0 / 2.0 / 4.0),
        (&zone["mean_density"], 0.25),
        (&zone["dwell_secs"]["median"], 2.0),
        (&json["trips"][0]["travel_secs"]["median"], 3.9),
    ];
    for (found, expected) in expected {
        assert!((found.as_f64().unwrap() - expected).abs() < 1e-9, "{found} is not {expected}");
    }
    for (stream, y) in [("walking right", ",0.625000,"), ("walking left", ",1.375000,")] {
        let mut cells = folder.rows("speed-map.csv", stream);
        cells.retain(|cell| !cell.ends_with(",,0.000000"));
        assert!(cells.len() == 16 && cells.iter().all(|cell| cell.contains(y)), "{cells:?}");
    }
}

#[test]
fn those_who_turn_back_or_vanish_are_in_no_destinations_total() {
    let folder = Folder::new();
    let there_and_back = (0..30_u64).map(|at| (at, 2, [1.65 - at.abs_diff(15) as f64 / 10.0, 1.0]));
    let rows = [walk(0, 0), there_and_back.collect(), walk(4, 0)[..20].to_vec()].concat();
    folder.measure(&[folder.untimed("three.csv", &rows)]);
    assert_eq!(
        folder.rows("origin-destination.csv", ""),
        ["west,,0,1", "west,,1,1", "west,east,0,1"]
    );
    assert_eq!(folder.json()["destinations"], serde_json::json!({"west": 0, "east": 1}));
}

#[test]
fn the_hour_that_comes_twice_is_two_hours_of_one_day() {
    let (folder, mut site) = (Folder::new(), corridor());
    site.timezone = Some("Europe/Amsterdam".into());
    let rows = [(0, 2), (2, 3), (4, 3), (6, 24), (8, 25)]
        .map(|(id, hours)| walk(id, hours * 36_000 + id * 50));
    let summary =
        folder.try_measure(&[folder.timed("day.csv", &rows.concat())], Some(&site)).unwrap();

    let people = |file| {
        let rows = folder.rows(file, ",people,").into_iter();
        rows.map(|row| format!("{} {}", row.split(',').next().unwrap(), &row[row.len() - 1..]))
            .collect::<Vec<_>>()
    };
    let hours = ["27 02:00+02:00 1", "27 02:00+01:00 2", "27 23:00+01:00 1", "28 00:00+01:00 1"];
    assert_eq!(people("totals-by-hour.csv"), hours.map(|hour| format!("2019-10-{hour}")));
    assert_eq!(people("totals-by-day.csv"), ["2019-10-27 4", "2019-10-28 1"]);
    assert!(says(&summary.notes, "clocks of Europe/Amsterdam changed"));
}

#[test]
fn a_trip_that_began_before_the_chosen_time_keeps_its_origin() {
    let (folder, mut options) = (Folder::new(), Options::default());
    options.times = Some(TimeFilter::new("late", |time, _| time >= time_of(30)));
    let (input, out) = (folder.timed("one.csv", &walk(0, 0)), folder.0.path().join("out"));
    let summary = measure(&[input], Some(&corridor()), &out, &options, |_| ()).unwrap();
    assert_eq!(folder.rows("origin-destination.csv", ""), ["west,east,0,1"]);
    assert_eq!((summary.rows, folder.rows("crossings.csv", "").len()), (10, 0));
}

#[test]
fn names_stay_text_in_every_file() {
    let (folder, mut site) = (Folder::new(), corridor());
    site.name = "<b>{site}".into();
    site.routes[1].name = "=<b>,MAIN_A".into();
    site.lines[0].name = "=<b>,../line".into();
    site.zones[0].name = "=<b>,zone".into();
    folder.try_measure(&[folder.untimed("<b>.csv", &walk(0, 0))], Some(&site)).unwrap();

    let files: Vec<_> = folder.0.path().join("out").read_dir().unwrap().collect();
    assert_eq!(files.len(), 32);
    for name in files.into_iter().map(|file| file.unwrap().file_name().into_string().unwrap()) {
        let text = folder.result(&name);
        match name.rsplit('.').next().unwrap() {
            "csv" => {
                assert_eq!(text.matches("=<b>").count(), text.matches("\"'=<b>").count(), "{name}")
            }
            "svg" | "html" => assert!(!text.contains("<b>"), "{name}"),
            _ => assert_eq!(name, "summary.json"),
        }
    }
    assert!(folder.result("origin-destination.svg").contains("=&lt;b&gt;,MAIN_A"));
}
