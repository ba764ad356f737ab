use std::fs;

use pedway_testkit::{in_checkout, python, required, shared_data};

use crate::support::{fails_saying, read_csv, read_json, succeeds};

#[test]
fn crossings_densities_and_speed_are_pedpys_on_real_files() {
    let Some((mut python, _)) = python().zip(shared_data("trajectories")) else { return };
    python.arg(in_checkout("scripts/measure/against_pedpy.py"));
    let output = python.env("PEDWAY", env!("CARGO_BIN_EXE_pedway")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(String::from_utf8_lossy(&output.stdout).matches(".txt |").count(), 5);
}

#[test]
fn the_stations_table_is_exact_with_the_site_that_lies_beside_it() {
    let Some(walkers) = required(in_checkout("../shared/cases/station/walkers.csv")) else {
        return;
    };
    let out = tempfile::tempdir().unwrap();
    let printed = succeeds(&[&"measure", &walkers, &"--out", &out.path()]);
    assert!(printed.contains("Destinations: Platforms 521; Street 505; Stairs 234\n"), "{printed}");

    let table = fs::read_to_string(out.path().join("origin-destination.csv")).unwrap();
    let expected = [
        "Platforms,Street,0,391",
        "Street,Platforms,0,391",
        "Street,Stairs,0,146",
        "Stairs,Platforms,0,130",
        "Stairs,Street,0,114",
        "Platforms,Stairs,0,88",
    ];
    assert_eq!(table.lines().skip(1).collect::<Vec<_>>(), expected);
}

#[test]
fn times_are_chosen_on_the_sites_clock_and_results_are_replaced_only_by_force() {
    let folder = tempfile::tempdir().unwrap();
    let [input, site, out] = ["day.csv", "site.toml", "out"].map(|name| folder.path().join(name));
    let walk = |id, hour| (0..4).map(move |x| format!("2024-07-01 {hour}:00:0{x},{id},{x},1\n"));
    let rows: String = walk(1, 10).chain(walk(2, 12)).collect();
    fs::write(&input, format!("time,id,x,y\n{rows}")).unwrap();
    fs::write(site, "timezone = \"Europe/Amsterdam\"\narea = { x = [0, 4], y = [0, 2] }\n")
        .unwrap();

    succeeds(&[&"measure", &input, &"--out", &out, &"--include=12:00..13:00"]);
    let trips = read_csv(&out.join("trips.csv"));
    assert!(
        trips.len() == 1 && trips[0]["first_time"] == "2024-07-01 10:00:00.000000",
        "{trips:?}"
    );

    fails_saying(&[&"measure", &input, &"--out", &out], &["report.html", "--force"]);
    succeeds(&[&"measure", &input, &"--out", &out, &"--force"]);
    assert_eq!(read_json(&out.join("summary.json"))["people"], 2);
}
