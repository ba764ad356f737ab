//! Two-way traffic, several exits, lines and zones.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use pedway_dataset::{Points, ReadOptions, Unit};
use pedway_testkit::shared_data;
use tempfile::{TempDir, tempdir};

use crate::support::{read_csv, succeeds};

type Row = std::collections::HashMap<String, String>;

/// Tracks `heads` at the site of `site_file` with `more` added. Gives the results and the summary.
fn track(heads: &Path, site_file: &Path, more: &str) -> (TempDir, String) {
    let out = tempdir().unwrap();
    let site = out.path().join("given.toml");
    fs::write(&site, fs::read_to_string(site_file).unwrap() + more).unwrap();
    let summary = succeeds(&[&"track", &heads, &"--site", &site, &"--out", &out.path()]);
    (out, summary)
}

fn case(file: &str) -> Option<PathBuf> {
    shared_data(&format!("../cases/{file}"))
}

fn count_by(rows: &[Row], columns: [&str; 2]) -> BTreeMap<String, usize> {
    let mut counts = BTreeMap::new();
    for row in rows {
        *counts.entry(columns.map(|column| &*row[column]).join(">")).or_default() += 1;
    }
    counts
}

#[test]
fn the_station_gives_its_table_exactly_and_every_route_its_counts() {
    let Some(station) = case("station") else { return };
    let shapes = "\n[[line]]\nname = 'barrier'\npoints = [[4.9, 6], [4.9, -1]]\n";
    let (out, summary) = track(&station.join("walkers.csv"), &station.join("site.toml"), shapes);
    let table = |name| read_csv(&out.path().join(name));

    let trips = [
        ("Platforms>Stairs", 88),
        ("Platforms>Street", 391),
        ("Stairs>Platforms", 130),
        ("Stairs>Street", 114),
        ("Street>Platforms", 391),
        ("Street>Stairs", 146),
    ];
    let tracks = table("tracks.csv");
    assert_eq!(
        count_by(&tracks, ["origin", "destination"]),
        trips.map(|(k, n)| (k.into(), n)).into()
    );
    for words in [
        "Platforms 521 (41%), Street 505 (40%), Stairs 234 (19%)",
        "from Street: 391 to Platforms, 146 to Stairs",
        "barrier: 521 forward, 479 backward",
        "not fitted to this site",
    ] {
        assert!(summary.contains(words), "no {words:?} in {summary}");
    }

    let (occupancy, rows) = (table("occupancy.csv"), table("trajectories.csv"));
    let sum =
        |column: &str| occupancy.iter().map(|it| it[column].parse::<f64>().unwrap()).sum::<f64>();
    for route in ["Platforms", "Street", "Stairs"] {
        let on_route = rows.iter().filter(|row| row["route"] == route).count() as f64;
        assert_eq!(sum(&format!("n_to_{route}")), on_route);
        assert!((sum(&format!("n_live_to_{route}")) / on_route - 1.0).abs() < 0.3, "{route}");
    }
    for row in &occupancy {
        let [n_a, n_b, high] = ["n_a", "n_b", "n_a_high"].map(|it| row[it].parse::<u64>().unwrap());
        assert!(high <= n_a + n_b, "the model was given those on the third route: {row:?}");
    }
    let time_of = |frame: &str| &occupancy[frame.parse::<usize>().unwrap()]["time"];
    for track in &tracks {
        assert_eq!(&track["first_time"], time_of(&track["first_frame"]));
        assert_eq!(&track["last_time"], time_of(&track["last_frame"]));
    }
    assert!(table("crossings.csv").is_sorted_by(|a, b| a["time"] <= b["time"]));
}

#[test]
fn someone_who_turns_back_takes_no_route_and_is_marked() {
    let Some(heads) = case("u-turn/heads.csv") else { return };
    let (out, summary) = track(&heads, &pedway_testkit::in_checkout("config/glow-2019.toml"), "");
    let [walker] = &read_csv(&out.path().join("tracks.csv"))[..] else { panic!("one walker") };
    let cells = ["route", "turned_back", "origin", "destination"].map(|column| &*walker[column]);
    assert_eq!(cells, ["", "1", "A", "B"]);
    assert!(summary.contains("A 0 (0%), B 0 (0%); 1 turned back"), "{summary}");
    assert!(read_csv(&out.path().join("occupancy.csv")).iter().all(|row| row["n_b"] == "0"));
}

#[test]
fn a_site_with_no_routes_counts_at_its_line_and_zone_and_has_no_expectation() {
    let folder = tempdir().unwrap();
    let (heads, site) = (folder.path().join("heads.csv"), folder.path().join("bare.toml"));
    // The walker stands on the line for 10 s of the 14, and sways over it.
    let x_m = |secs: f64| match secs {
        ..2.0 => secs,
        ..12.0 => 2.0 + 0.1 * (std::f64::consts::PI * secs).sin(),
        _ => secs - 10.0,
    };
    let rows = (0..420).map(|frame| format!("{frame},{},1\n", x_m(f64::from(frame) / 30.0)));
    fs::write(&heads, "frame,x,y\n".to_owned() + &rows.collect::<String>()).unwrap();
    fs::write(&site, "[area]\nx = [0, 4]\ny = [0, 2]\n").unwrap();
    let shapes = "[[line]]\nname = '=gate, north'\npoints = [[2, 2], [2, 0]]\n\
                  [[zone]]\nname = 'queue'\npolygon = [[1, 0], [3, 0], [3, 2], [1, 2]]\n";
    let (out, _) = track(&heads, &site, shapes);
    let table = |name| read_csv(&out.path().join(name));

    let [crossing] = &table("crossings.csv")[..] else { panic!("one crossing") };
    let cells = ["frame", "line", "direction"].map(|column| &*crossing[column]);
    assert_eq!(cells, ["61", "'=gate, north", "forward"]);
    assert_eq!(table("visits.csv")[0]["dwell"], "12.000000");
    let cells =
        ["n", "density", "voronoi_density", "speed"].map(|it| table("zones.csv")[40][it].clone());
    assert_eq!(cells, ["1", "0.250000", "0.125000", "1.000000"]);
    let model = ["n_a_expected", "n_a_low", "n_a_high", "p_b_empty"];
    assert!(table("occupancy.csv").iter().all(|row| model.iter().all(|&it| row[it].is_empty())));

    // The tables of a zone that has gone do not outlast a new run.
    succeeds(&[&"track", &heads, &"--site", &site, &"--force", &"--out", &out.path()]);
    assert!(!out.path().join("zones.csv").exists() && table("crossings.csv").is_empty());
}

/// The tracker gets positions alone. What it should find is counted here from the source's ids.
#[test]
fn real_two_way_crowds_give_the_line_totals_and_trips_of_the_sources_ids() {
    let Some(data) = shared_data("four-exits") else { return };
    let area = pedway_core::Site::load(&data.join("site.toml")).unwrap().area;
    for run in ["050-050", "065-065", "075-075", "085-085", "100-100"] {
        let options = ReadOptions { unit: Some(Unit::Centimetres), fps: Some(16.0) };
        let points =
            Points::read(&data.join(format!("bot-300-{run}.txt")), options).unwrap().points;
        let (mut ends_m, mut rows) = (BTreeMap::new(), Vec::new());
        for point in &points {
            let [x_m, y_m] = point.position_m;
            rows.push(format!("{},{x_m:.4},{y_m:.4}\n", point.frame));
            // The source follows people past the area, but a trip is between its edges.
            if area.contains(x_m, y_m) {
                ends_m.entry(point.id).or_insert([point.position_m; 2])[1] = point.position_m;
            }
        }
        // The order of the rows must not give the ids away.
        rows.sort();
        let heads = tempfile::Builder::new().suffix(".csv").tempfile().unwrap();
        fs::write(&heads, "frame,x,y\n".to_owned() + &rows.concat()).unwrap();

        let (mut crossings, mut trips) = (BTreeMap::new(), BTreeMap::new());
        for ends_m in ends_m.into_values() {
            let exit = |[x_m, y_m]: [f64; 2]| {
                let end = if y_m < 0.0 { "south" } else { "north" };
                format!("{end}-{}", if x_m < 1.5 { "west" } else { "east" })
            };
            *trips.entry(ends_m.map(exit).join(">")).or_insert(0) += 1;
            if (ends_m[0][1] < 0.0) != (ends_m[1][1] < 0.0) {
                let direction = if ends_m[0][1] < 0.0 { "forward" } else { "backward" };
                *crossings.entry(format!("middle>{direction}")).or_insert(0) += 1;
            }
        }

        let line = "\n[[line]]\nname = 'middle'\npoints = [[-1, 0], [4, 0]]\n";
        let (out, _) = track(heads.path(), &data.join("site.toml"), line);
        let counted = |name, columns| count_by(&read_csv(&out.path().join(name)), columns);
        let line_error = error_share(&counted("crossings.csv", ["line", "direction"]), &crossings);
        let trip_error = error_share(&counted("tracks.csv", ["origin", "destination"]), &trips);
        println!("{run}: lines {line_error:.4}, trips {trip_error:.4}");
        assert!(line_error <= 0.01 && trip_error <= 0.03, "{run}: {line_error}, {trip_error}");
    }
}

/// The sum of the differences in every cell, as a share of the true total.
fn error_share(found: &BTreeMap<String, usize>, truth: &BTreeMap<String, usize>) -> f64 {
    let missed = truth.iter().map(|(key, n)| n.abs_diff(found.get(key).copied().unwrap_or(0)));
    let invented = found.iter().filter(|(key, _)| !truth.contains_key(*key)).map(|(_, n)| *n);
    missed.chain(invented).sum::<usize>() as f64 / truth.values().sum::<usize>() as f64
}
