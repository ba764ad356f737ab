use std::fs;

use crate::support::{Args, fails_saying, read_json, succeeds};

#[test]
fn a_report_uses_the_site_beside_its_input_and_is_replaced_only_by_force() {
    let folder = tempfile::tempdir().unwrap();
    let [input, site, out] = ["lab.txt", "site.toml", "out"].map(|name| folder.path().join(name));
    fs::write(&input, "1 0 300 100\n1 1 200 100\n").unwrap();
    fs::write(site, "name = \"Lab\"\n[area]\nx = [0, 5]\ny = [0, 2]\n").unwrap();

    fails_saying(&[&"analyze", &input, &"--out", &out], &["lab.txt", "--unit"]);
    fails_saying(&[&"analyze", &input, &"--out", &out, &"--unit=cm"], &["lab.txt", "--fps"]);
    succeeds(&[&"analyze", &input, &"--out", &out, &"--unit=cm", &"--fps=1"]);
    let summary = read_json(&out.join("summary.json"));
    assert!(
        summary["site"] == "Lab" && summary["trajectories_kept"] == 1 && summary["v0"].is_null()
    );
    assert!(out.join("positions.svg").exists());

    fails_saying(&[&"analyze", &input, &"--out", &out], &["report.html", "--force"]);
    // At 25 frames a second this is no walker, and the figure of their positions must go.
    succeeds(&[&"analyze", &input, &"--out", &out, &"--unit=cm", &"--fps=25", &"--force"]);
    assert!(!out.join("positions.svg").exists());
}

#[test]
fn a_fitted_site_makes_the_model_follow_the_means_that_it_was_fitted_to() {
    let folder = tempfile::tempdir().unwrap();
    let [means, site] = ["means.csv", "fitted.toml"].map(|name| folder.path().join(name));
    let wanted = [0.9, 1.6, 2.3, 2.9, 3.5, 4.0];
    let rows: String = wanted.iter().zip(1..).map(|(mean, n)| format!("{n},{mean}\n")).collect();
    fs::write(&means, format!("n,n_a_mean\n{rows}")).unwrap();

    fs::write(&site, "# Fitted to older data.\n\narea = { x = [0, 4], y = [0, 4] } # by tape\n")
        .unwrap();

    let printed = succeeds(&[&"fit", &means, &"--site", &site, &"--out", &site, &"--force"]);
    let text = fs::read_to_string(&site).unwrap();
    assert!(text.contains("# by tape") && !text.contains("older data"), "{text}");
    assert!(printed.contains("\n[model]\n") && printed.contains("Warning: means alone"));
    let table = succeeds(&[&"model", &"--site", &site, &"--n-max=6", &"--format=json"]);
    let rows: Vec<serde_json::Value> = serde_json::from_str(&table).unwrap();
    for (index, mean) in wanted.into_iter().enumerate() {
        assert!((rows[index]["n_a_expected"].as_f64().unwrap() - mean).abs() < 0.1, "{table}");
    }
}

#[test]
fn the_flag_outranks_the_site_s_rules_and_only_a_stated_area_cuts() {
    let folder = tempfile::tempdir().unwrap();
    let [input, site, out] = ["a.csv", "lab.toml", "out"].map(|name| folder.path().join(name));
    fs::write(&input, "time,id,x,y,vx_sav,vy_sav\n0,1,4,3,-2,0\n1,1,2,3,-2,0\n2,1,0,3,-2,0\n")
        .unwrap();
    fs::write(&site, "area = { x = [1, 5], y = [0, 4] }\n[refine]\nrules = 'mild'\n").unwrap();
    let kept_and_rows = |flags: Args| {
        let common: Args = &[&"analyze", &input, &"--out", &out, &"--force"];
        let printed = succeeds(&[common, flags].concat());
        let summary = read_json(&out.join("summary.json"));
        assert_eq!(printed.contains("--refine mild"), summary["trajectories_kept"] == 0);
        ["trajectories_kept", "rows"].map(|key| summary[key].as_u64().unwrap())
    };
    assert_eq!(kept_and_rows(&[&"--site", &site]), [1, 2]);
    assert_eq!(kept_and_rows(&[&"--site", &site, &"--refine=paper"]), [0, 2]);
    assert_eq!(kept_and_rows(&[]), [0, 3]);
}
