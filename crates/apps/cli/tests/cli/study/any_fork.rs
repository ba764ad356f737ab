//! The model and live routes at a corridor with four exits, whose crowds are real.

use std::fs;
use std::path::{Path, PathBuf};

use pedway_testkit::shared_data;

use crate::support::{exits_with, read_csv, succeeds};

const ROUTES: [&str; 4] = ["south-west", "south-east", "north-west", "north-east"];

fn run_file(data: &Path, people: u32) -> PathBuf {
    data.join(format!("bot-300-{people:03}-{people:03}.txt"))
}

/// Tracks the bare positions of a run into `out`.
fn track(run: &Path, site: &Path, out: &Path, more: &[&Path]) -> String {
    let (columns, flag) = ("--columns=frame=2,x=3,y=4", "--learn-from");
    let mut args: Vec<&dyn AsRef<std::ffi::OsStr>> = vec![&"track", &run, &columns, &"--unit=cm"];
    args.extend([&"--site" as &dyn AsRef<_>, &site, &"--out", &out]);
    args.extend(more.iter().flat_map(|path| [&flag as &dyn AsRef<_>, path]));
    succeeds(&args)
}

/// Fits `fitted_on`, and asserts that each route is well predicted in `scored_on`.
fn assert_predicts(fitted_on: [u32; 3], scored_on: [u32; 2]) {
    let (Some(data), folder) = (shared_data("four-exits"), tempfile::tempdir().unwrap()) else {
        return;
    };
    let [site, figure] = ["fitted.toml", "fit.svg"].map(|name| folder.path().join(name));
    let [a, b, c] = fitted_on.map(|people| run_file(&data, people));
    let fit = succeeds(&[
        &"fit",
        &a,
        &b,
        &c,
        &"--unit=cm",
        &"--fps=16",
        &"--refine=mild",
        &"--out",
        &site,
        &"--figure",
        &figure,
    ]);
    // These exits were assigned, and the fit must not pass that off as a choice.
    assert!(fit.contains("constant split") && !fit.contains("variant = \"herding\""), "{fit}");
    assert!(fs::read_to_string(figure).unwrap().contains("Route north-east empty"));

    let mut rows = Vec::new();
    for people in scored_on {
        let out = folder.path().join(people.to_string());
        assert!(track(&run_file(&data, people), &site, &out, &[]).contains("within the band"));
        rows.extend(read_csv(&out.join("occupancy.csv")));
    }
    for route in ROUTES {
        let cells = rows.iter().map(|row| {
            ["", "_expected", "_low", "_high"]
                .map(|it| row[&format!("n{it}_to_{route}")].parse::<f64>().unwrap())
        });
        // An empty stream is always predicted rightly.
        let cells: Vec<_> = cells.filter(|[_, expected, ..]| *expected > 0.0).collect();
        let [seen, expected] = [0, 1].map(|part| cells.iter().map(|it| it[part]).sum::<f64>());
        let in_band = cells.iter().filter(|[n, _, low, high]| (low..=high).contains(&n)).count();
        let (error, in_band) = (expected / seen - 1.0, in_band as f64 / cells.len() as f64);
        println!("{fitted_on:?} {route}: expectation {error:+.3}, {in_band:.3} within the band");
        assert!(error.abs() <= 0.1 && in_band >= 0.8, "{route}: {error}, {in_band}\n{fit}");
    }
}

#[test]
fn a_fit_to_some_runs_predicts_every_route_of_the_others() {
    assert_predicts([50, 75, 100], [65, 85]);
}

#[test]
fn a_run_learns_from_an_earlier_one_and_repeats_its_bytes() {
    let (Some(data), folder) = (shared_data("four-exits"), tempfile::tempdir().unwrap()) else {
        return;
    };
    let [earlier, fresh, taught, again] =
        ["earlier", "fresh", "taught", "again"].map(|it| folder.path().join(it));
    let site = data.join("site.toml");
    track(&run_file(&data, 65), &site, &earlier, &[]);
    let run = run_file(&data, 50);
    let [fresh_error, taught_error, _] =
        [(&fresh, None), (&taught, Some(&*earlier)), (&again, Some(&*earlier))].map(
            |(out, history)| {
                track(&run, &site, out, history.as_slice());
                let rows = read_csv(&out.join("occupancy.csv"));
                let count = |row: &std::collections::HashMap<String, String>, key: String| {
                    row[&key].parse::<u64>().unwrap()
                };
                let errors = rows.iter().flat_map(|row| {
                    ROUTES.map(|it| {
                        count(row, format!("n_to_{it}"))
                            .abs_diff(count(row, format!("n_live_to_{it}")))
                    })
                });
                errors.sum::<u64>()
            },
        );
    println!("{taught_error} against {fresh_error}");
    assert!(taught_error < fresh_error, "{taught_error} against {fresh_error}");
    assert!(
        fs::read(taught.join("occupancy.csv")).unwrap()
            == fs::read(again.join("occupancy.csv")).unwrap()
    );
    assert!(fs::read_to_string(taught.join("run.json")).unwrap().contains("earlier"));

    let (_, error) = exits_with(
        1,
        &[
            &"track",
            &earlier.join("trajectories.csv"),
            &"--site",
            &site,
            &"--out",
            &folder.path().join("no"),
            &"--learn-from",
            &run,
        ],
    );
    assert!(error.contains("`pedway convert` first"), "{error}");
}
