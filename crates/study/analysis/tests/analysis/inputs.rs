use pedway_analysis::Options;
use pedway_core::Site;
use serde_json::json;

use crate::{Folder, analyse, analyse_files, analyse_with, csv_of, plan, summary};

fn with_rows<'a>(csv: &'a str, choose: impl FnOnce(Vec<&'a str>) -> Vec<&'a str>) -> String {
    let (header, rows) = csv.split_once('\n').unwrap();
    format!("{header}\n{}\n", choose(rows.lines().collect()).join("\n"))
}

/// Equal but for the last digits, which depend on the order of summing.
fn assert_alike(found: &serde_json::Value, expected: &serde_json::Value) {
    for key in ["trajectories_total", "trajectories_dropped", "frames_used", "n_star"] {
        assert_eq!(found[key], expected[key], "{key}");
    }
    for key in ["v0", "kappa", "sigma", "lambda_g", "throughput_lost"] {
        assert!((found[key].as_f64().unwrap() - expected[key].as_f64().unwrap()).abs() < 1e-6);
    }
}

#[test]
fn the_eight_published_columns_in_any_row_order_give_the_same_results() {
    let csv = csv_of(&plan(200, 3)).0;
    let eight = csv.lines().map(|row| row.rsplitn(5, ',').last().unwrap().to_owned() + "\n");
    let eight: String = eight.collect();
    let by_person = with_rows(&eight, |mut rows| {
        rows.sort_by_key(|row| std::cmp::Reverse(row.split(',').nth(1)));
        rows
    });
    assert_alike(&summary(&analyse(&by_person)), &summary(&analyse(&csv)));
}

#[test]
fn trajectories_run_on_across_the_hours_of_a_folder_and_across_files_in_any_order() {
    let (csv, folder) = (csv_of(&plan(200, 3)).0, Folder::new());
    let names = ["hours/2019-11-09T180000/", "hours/2019-11-09T181000/", ""];
    // The first cut falls within the first crowd.
    let cuts = ["", "2019-11-09 18:00:02", "2019-11-09 18:10:01", "3"];
    let mut files = Vec::from_iter(names.iter().zip(cuts.windows(2)).map(|(name, cut)| {
        let is_within = |row: &&str| (cut[0]..cut[1]).contains(row);
        let part = with_rows(&csv, |rows| rows.into_iter().filter(is_within).collect());
        folder.save(&format!("{name}trajectories.csv"), &part)
    }));
    files.reverse();
    let whole = summary(&analyse(&csv));
    assert_alike(&summary(&analyse_files(&[folder.0.path().to_owned()]).unwrap()), &whole);
    assert_alike(&summary(&analyse_files(&files).unwrap()), &whole);
}

#[test]
fn two_recordings_with_the_same_times_and_ids_are_not_added_into_one_crowd() {
    let (csv, folder) = (csv_of(&plan(50, 3)).0, Folder::new());
    let both = analyse_files(&[folder.save("a.csv", &csv), folder.save("b.csv", &csv)]).unwrap();
    let (both, one) = (summary(&both), summary(&analyse(&csv)));
    assert_eq!(both["n_max"], one["n_max"]);
    assert_eq!(both["trajectories_kept"], 2 * one["trajectories_kept"].as_u64().unwrap());
    assert!(both["notes"][0].as_str().unwrap().contains("separate recording"));
}

#[test]
fn an_interval_with_a_camera_down_is_left_out_and_reported() {
    let folder = Folder::new();
    let walk = |id, secs: std::ops::Range<u32>| -> String {
        secs.map(|at| format!("{at},{id},{},3,-1,0\n", 5.0 - f64::from(at % 5))).collect()
    };
    let rows = [walk(1, 0..5), walk(2, 5..8), walk(3, 10..15)].concat();
    let trajectories =
        folder.save("trajectories.csv", &format!("time,id,x,y,vx_sav,vy_sav\n{rows}"));
    let cameras = [8, 8, 8, 7, 7, 0, 6, 7, 8, 8, 8, 8, 8, 8, 8].iter().zip(0..);
    let rows: String = cameras.map(|(ok, secs)| format!("{secs},{ok}\n")).collect();
    folder.save("occupancy.csv", &format!("time,cameras_ok\n{rows}"));

    let found = summary(&analyse_files(&[trajectories]).unwrap());
    let outage = json!({
        "first_time": "2000-01-01 00:00:03.000000", "last_time": "2000-01-01 00:00:07.000000",
        "frames": 5, "cameras_ok": 0,
    });
    assert_eq!(found["camera_outages"], json!([outage]));
    assert_eq!(found["trajectories_dropped"]["camera_down"], 1);
    assert_eq!(
        (&found["frames_used"], &found["frames_left_out"]["camera_down"]),
        (&json!(8), &json!(5))
    );
}

#[test]
fn the_files_own_routes_stand_unless_the_zones_are_asked_for() {
    let csv = "time,id,x,y,vx_sav,vy_sav,route\n0,1,3,3,-1,0,B\n1,1,2,3,-1,0,B\n";
    let mut options = Options::default();
    for (relabel, path) in [(false, 1), (true, 0)] {
        options.relabel = relabel;
        let found = summary(&analyse_with(csv, &Site::glow(), &options));
        assert_eq!(found["paths"][path]["trajectories"], 1);
    }
}

#[test]
fn a_bad_or_repeated_row_is_reported_with_its_line() {
    let folder = Folder::new();
    for (row, words) in [
        ("1,1,2,3,fast,0", "a.csv, line 3: \"fast\" in column `vx_sav`"),
        ("0,1,2,3,-1,0", "a.csv, line 3: id 1 is there twice"),
    ] {
        let file =
            folder.save("a.csv", &format!("time,id,x,y,vx_sav,vy_sav\n0,1,3,3,-1,0\n{row}\n"));
        let message = analyse_files(&[file]).err().unwrap().to_string();
        assert!(message.contains(words), "{message}");
    }
}
