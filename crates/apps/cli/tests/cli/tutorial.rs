use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::{read_csv, succeeds};

#[test]
fn the_tutorials_commands_lead_from_nothing_to_a_report_on_every_trip() {
    let page = fs::read_to_string(pedway_testkit::in_checkout("docs/tutorial.md")).unwrap();
    let blocks = page.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let programs = Path::new(env!("CARGO_BIN_EXE_pedway")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let folder = tempfile::tempdir().unwrap();
    let mut shell = Command::new("bash");
    shell.args(["-ec", &blocks.collect::<String>()]).env("PATH", path).current_dir(&folder);
    let output = shell.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    let file = |name| folder.path().join(name);
    let tracks = read_csv(&file("results/tracks.csv"));
    let trips = tracks.iter().map(|track| [&track["origin"], &track["destination"]]);
    let trips = trips.filter(|[from, to]| from != to && !from.is_empty() && !to.is_empty());
    assert_eq!(trips.collect::<BTreeSet<_>>().len(), 6);

    let (results, truth) = (file("results"), file("morning.truth.csv"));
    let scores = succeeds(&[&"evaluate", &results, &"--truth", &truth, &"--format=json"]);
    let scores: serde_json::Value = serde_json::from_str(&scores).unwrap();
    assert!(["recall", "precision"].iter().all(|it| scores[it].as_f64() > Some(0.95)), "{scores}");

    let report = fs::read_to_string(file("report/report.html")).unwrap();
    assert!(["Station passage", "stairs", "middle", "centre"].iter().all(|it| report.contains(it)));
    let [replayed, measured] = ["results/crossings.csv", "report/crossings.csv"].map(file);
    assert!(read_csv(&replayed).len() > 10 && read_csv(&replayed) == read_csv(&measured));
    assert!(file("week/visits.csv").exists());
}
