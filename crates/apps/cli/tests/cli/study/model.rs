use serde_json::Value;

use crate::support::{exits_with, pedway, succeeds};

#[test]
fn csv_and_json_hold_the_same_table() {
    let csv = succeeds(&[&"model", &"--n-max", &"12", &"--format", &"csv"]);
    let json = succeeds(&[&"model", &"--n-max", &"12", &"--format", &"json"]);
    let rows: Vec<Value> = serde_json::from_str(&json).unwrap();
    let (header, lines) = csv.split_once('\n').unwrap();
    assert!(header.starts_with("n,n_a_expected,n_a_low,n_a_high,p_b_empty"));
    assert_eq!((lines.lines().count(), rows.len()), (12, 12));
    for (line, row) in lines.lines().zip(rows) {
        for (name, cell) in header.split(',').zip(line.split(',')) {
            assert_eq!(row[name], cell.parse::<Value>().unwrap());
        }
    }
}

#[test]
fn flags_reach_the_model_and_only_published_parameters_are_called_glows() {
    let even = succeeds(&[&"model", &"--variant=deterministic", &"--lambda=1", &"--n-max=4"]);
    let last_row: Vec<&str> = even.lines().nth(4).unwrap().split_whitespace().collect();
    assert_eq!(last_row, ["4", "2.0000", "2", "2", "0.0000", "2.0000", "false"]);
    assert!(!even.contains("Glow") && succeeds(&[&"model", &"--n-max=1"]).contains("Glow"));
}

#[test]
fn impossible_values_are_wrong_usage_and_idle_ones_get_a_warning() {
    for flag in ["--kappa=-1", "--v0=nan", "--n-max=0", "--n-max=9999999", "--policy=best"] {
        exits_with(2, &[&"model", &flag]);
    }
    let (_, warning) = exits_with(0, &[&"model", &"--lambda=2", &"--n-max=1"]);
    assert!(warning.contains("does not use --lambda"), "{warning}");
}

#[test]
fn a_site_without_routes_has_no_expectation_and_an_unfitted_one_is_told_so() {
    let folder = tempfile::tempdir().unwrap();
    let (site, area) = (folder.path().join("site.toml"), "area = { x = [0, 4], y = [0, 4] }\n");
    std::fs::write(&site, area).unwrap();
    let (table, warning) =
        exits_with(0, &[&"model", &"--site", &site, &"--n-max=1", &"--format=csv"]);
    assert!(
        table.lines().count() == 2 && warning.contains("fewer than two routes"),
        "{table}{warning}"
    );

    let route = |name| format!("[[route]]\nname = '{name}'\nzone = [[0, 0], [4, 0], [4, 4]]\n");
    std::fs::write(&site, [area, &route("A"), &route("B")].concat()).unwrap();
    let (_, warning) = exits_with(0, &[&"model", &"--site", &site, &"--n-max=1", &"--format=csv"]);
    assert!(warning.contains("not fitted to this site"), "{warning}");
}

#[test]
fn herding_has_its_own_defaults_and_flags_and_leaves_the_default_variant_alone() {
    let p_b_empty = |flags: &str| -> f64 {
        let mut model = pedway(&[&"model", &"--n-max=20", &"--format=json"]);
        let json = model.args(flags.split_whitespace()).output().unwrap().stdout;
        serde_json::from_slice::<Value>(&json).unwrap()[19]["p_b_empty"].as_f64().unwrap()
    };
    assert!((p_b_empty("") - 0.026).abs() < 0.003);
    assert!((p_b_empty("--variant herding") - 0.07).abs() < 0.015);
    assert!(
        (p_b_empty("--variant herding --lambda-beta 0.2 --follow-share 0.3") - 0.3).abs() < 1e-3
    );
}

#[test]
fn a_planner_is_told_the_split_and_flow_of_a_changed_route_as_the_models_claim() {
    let changed = |change: &str| {
        let json = succeeds(&[&"model", &"--n-max=20", &"--format=json", &change]);
        let rows: Vec<Value> = serde_json::from_str(&json).unwrap();
        assert!(rows[39]["route"] == "B" && rows[39]["source"] == "model");
        ["n_before", "n_expected", "flow_before", "flow_low", "flow_expected", "flow_high"]
            .map(|key| rows[39][key].as_f64().unwrap())
    };
    let [was, closed, flow_was, low, flow, high] = changed("--close=B");
    assert!((was - 5.6).abs() < 0.1 && closed == 0.0 && flow < flow_was);
    assert_eq!([low, flow, high], [13.44; 3]);
    let [_, narrowed, _, low, flow, high] = changed("--narrow=B=0.5");
    assert!(narrowed < was - 1.0 && low < flow && flow < high && flow < flow_was);
    assert!(changed("--lengthen=A=1.3")[1] > was + 2.0);
    assert!(succeeds(&[&"model", &"--n-max=2", &"--close=A"]).contains("the model's claim"));
    for wrong in ["--close=C", "--narrow=B", "--narrow=B=0", "--lengthen=A=nan"] {
        exits_with(2, &[&"model", &wrong]);
    }
    exits_with(2, &[&"model", &"--close=A", &"--close=B"]);
}
