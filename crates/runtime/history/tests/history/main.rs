//! The history against tables whose totals are known.

// A helper that cannot set a test up should stop it.
#![allow(clippy::unwrap_used)]

use std::fs;
use std::io::Write;

use pedway_core::site::Line;
use pedway_core::{Site, Timestamp};
use pedway_history::{History, Range, TotalsByStep};
use pedway_table::parse_time;

const OCCUPANCY: &str = "time,frame,n,n_a,n_b,n_a_expected,cameras_ok\n";
const CROSSINGS: &str = "time,frame,tracked_object,line,direction\n";

/// A run at Glow, with a frame each second and a line.
struct Run(tempfile::TempDir, Site);

impl Run {
    fn new() -> Self {
        let mut site = Site::glow();
        (site.fps, site.timezone) = (1.0, Some("Europe/Amsterdam".to_owned()));
        site.lines.push(Line::new("=gate", vec![[3.0, 2.0], [3.0, 9.0]]));
        let run = Self(tempfile::tempdir().unwrap(), site);
        run.append("site.toml", &run.1.to_toml());
        run.append("trajectories.csv", "time,tracked_object,x,y\n");
        run.append("occupancy.csv", OCCUPANCY);
        run.append("crossings.csv", CROSSINGS);
        run
    }

    fn append(&self, name: &str, text: &str) {
        let file = fs::File::options().append(true).create(true).open(self.0.path().join(name));
        file.unwrap().write_all(text.as_bytes()).unwrap();
    }

    /// Watches for `minutes` from a time in UTC, with a crossing in each.
    fn watch(&self, from: &str, minutes: u32, cameras_ok: u32) {
        let times =
            || (0..60 * minutes).map(|secs| parse_time(from).unwrap().plus_secs(secs.into()));
        let frame = |time: Timestamp| time.micros() / 1_000_000;
        self.append(
            "occupancy.csv",
            &String::from_iter(
                times().map(|it| format!("{it},{},3,2,1,2.5,{cameras_ok}\n", frame(it))),
            ),
        );
        let crossings = times().step_by(60).filter(|_| cameras_ok > 0);
        self.append(
            "crossings.csv",
            &String::from_iter(crossings.map(|it| format!("{it},0,1,'=gate,forward\n"))),
        );
    }

    fn open(&self) -> History {
        History::open(self.0.path()).unwrap()
    }

    fn totals(&self, history: &History, [from, to, every]: [&str; 3]) -> TotalsByStep {
        history.update().unwrap();
        let [from, to, every] = [from, to, every].map(|it| Some(it).filter(|it| !it.is_empty()));
        history.totals(&Range::parse(from, to, every).unwrap(), &self.1).unwrap()
    }
}

fn crossings(totals: &TotalsByStep) -> Vec<Option<u64>> {
    totals
        .steps
        .iter()
        .map(|step| step.totals.lines.get("=gate").map(|line| line.forward))
        .collect()
}

#[test]
fn the_nights_when_the_clocks_change_have_25_and_23_hours() {
    let run = Run::new();
    run.watch("2026-10-24 21:00:00", 27 * 60, 8);
    run.watch("2027-03-27 22:00:00", 25 * 60, 8);
    let history = run.open();
    let days = |from, to| crossings(&run.totals(&history, [from, to, "day"]));
    assert_eq!(days("2026-10-24", "2026-10-28"), [Some(60), Some(25 * 60), Some(60), None]);
    assert_eq!(days("2027-03-27", "2027-03-30"), [Some(60), Some(23 * 60), Some(60)]);

    let night = run.totals(&history, ["2026-10-25T01:00", "2026-10-25 03:00", "1h"]);
    let starts: Vec<_> = night.steps.iter().map(|step| &step.from[11..]).collect();
    assert_eq!(starts, ["01:00:00+02:00", "02:00:00+02:00", "02:00:00+01:00"]);
    assert_eq!(crossings(&night), [Some(60); 3]);
    let second = run.totals(&history, ["2026-10-25T02:07 01:00", "2026-10-25T02:00Z", "17min"]);
    assert_eq!(crossings(&second), [17, 17, 17, 2].map(Some));
    let months = run.totals(&history, ["", "", "month"]);
    assert!(months.whole.from.starts_with("2026-10-01T00:00") && months.steps.len() == 6);
}

#[test]
fn time_with_no_camera_is_a_gap_and_the_model_is_held_against_the_count() {
    let run = Run::new();
    for (from, cameras_ok) in
        [("2026-05-28 10:00:00", 8), ("2026-05-28 10:01:00", 0), ("2026-05-28 10:03:00", 4)]
    {
        run.watch(from, 1, cameras_ok);
    }
    let totals = run.totals(&run.open(), ["", "", "minute"]);
    let steps: Vec<_> =
        totals.steps.iter().map(|it| (it.totals.people, it.totals.camera_uptime)).collect();
    assert_eq!(steps, [(Some(0), 1.0), (None, 0.0), (None, 0.0), (Some(0), 0.5)]);
    let whole = &totals.whole.totals;
    assert_eq!(
        (whole.watched_secs, whole.all_cameras_secs, whole.mean_people),
        (120.0, 60.0, Some(3.0))
    );
    assert_eq!(
        [whole.model["A"].observed, whole.model["A"].expected, whole.model["B"].expected],
        [2.0, 2.5, 0.5]
    );
    let csv = totals.to_csv();
    assert!(
        csv.contains(",forward =gate,")
            && csv.lines().nth(2).unwrap().ends_with("+02:00,0,0,,,,,,,,,,,"),
        "{csv}"
    );
}

#[test]
fn tables_are_followed_as_they_grow_move_are_cut_back_and_vanish() {
    let run = Run::new();
    let (history, path) = (run.open(), |name: &str| run.0.path().join(name));
    let forward =
        |history: &History| crossings(&run.totals(history, ["2026-05-28", "2026-05-29", "day"]))[0];
    run.watch("2026-05-28 10:00:00", 5, 8);
    run.append("crossings.csv", "2026-05-28 10:04:30.000000,0,1,'=gate,forw");
    assert_eq!(forward(&history), Some(5));
    run.append("crossings.csv", "ard\nnot a row\n");
    assert_eq!(forward(&history), Some(6));

    fs::create_dir_all(path("hours/first")).unwrap();
    for (name, header) in [("occupancy.csv", OCCUPANCY), ("crossings.csv", CROSSINGS)] {
        fs::rename(path(name), path("hours/first").join(name)).unwrap();
        run.append(name, header);
    }
    run.watch("2026-05-28 11:00:00", 4, 8);
    assert_eq!(forward(&history), Some(10));

    let text = fs::read_to_string(path("crossings.csv")).unwrap();
    fs::write(path("crossings.csv"), String::from_iter(text.split_inclusive('\n').take(2)))
        .unwrap();
    assert_eq!((forward(&history), forward(&run.open())), (Some(7), Some(7)));
    fs::remove_dir_all(path("hours")).unwrap();
    assert_eq!(forward(&run.open()), Some(1));
}

#[test]
fn the_first_releases_tracks_get_their_times_from_their_frames() {
    let run = Run::new();
    run.watch("1970-01-01 00:00:00", 3, 8);
    run.append("tracks.csv", "tracked_object,last_frame,route\n1,59,A\n2,130,B\n3,131,\n");
    let totals = run.totals(&run.open(), ["", "", "60"]);
    let steps: Vec<_> =
        totals.steps.iter().map(|it| (it.totals.people, it.totals.destinations["B"])).collect();
    assert_eq!(steps, [(Some(1), 0), (Some(0), 0), (Some(2), 1)]);
}

#[test]
fn alerts_and_outages_reach_into_a_range_and_heat_lies_where_people_were() {
    let run = Run::new();
    let rows = [
        "09:00,0,started,",
        "09:10,0,camera_down,cam1",
        "09:20,0,alert_raised,density",
        "09:30,0,alert_cleared,density",
        "10:10,0,camera_up,cam1",
        "10:20,0,alert_raised,density",
        "10:30,0,recovered,",
        "10:40,0,camera_down,cam2",
    ];
    let rows = rows.map(|row| format!("2026-05-28 {},text\n", row.replacen(',', ":00.000000,", 1)));
    run.append("events.csv", &format!("time,frame,event,subject,message\n{}", rows.concat()));
    run.append("trajectories.csv", &"2026-05-28 10:00:00.000000,1,1.6,1.8\n".repeat(7));
    let (history, range) = (
        run.open(),
        Range::parse(Some("2026-05-28T12:00"), Some("2026-05-28T13:00"), None).unwrap(),
    );
    history.update().unwrap();
    let events = history.events(&range, &run.1).unwrap();
    let spans: Vec<_> = events
        .spans
        .iter()
        .map(|it| (&*it.subject, &it.from[11..16], it.to.as_ref().map(|to| &to[11..16])))
        .collect();
    assert_eq!(
        spans,
        [
            ("cam1", "11:10", Some("12:10")),
            ("density", "12:20", Some("12:30")),
            ("cam2", "12:40", None)
        ]
    );
    assert_eq!(events.events.len(), 4);

    let heat = history.heat(&range, &run.1).unwrap();
    assert_eq!(heat.extent[..2], [1.25, 1.5]);
    assert!(
        heat.person_secs[heat.columns + 1] == 7.0 && heat.person_secs.iter().sum::<f32>() == 7.0
    );
}

#[test]
fn someone_elses_database_of_the_same_name_is_left_alone() {
    let run = Run::new();
    let path = run.0.path().join("history.sqlite");
    rusqlite::Connection::open(&path).unwrap().execute("CREATE TABLE notes (text)", []).unwrap();
    let before = fs::read(&path).unwrap();
    run.watch("2026-05-28 10:00:00", 2, 8);
    assert_eq!(crossings(&run.totals(&run.open(), ["", "", "week"])), [Some(2)]);
    assert!(fs::read(&path).unwrap() == before);
}
