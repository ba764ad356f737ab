//! What other programs are told of a run: the OpenAPI description, and the rules for Prometheus.

use std::process::Command;

use pedway_testkit::{in_checkout, python, required};

use super::Scene;
use super::editor::EDITING;

#[test]
fn the_openapi_description_is_valid_and_true_of_every_answer() {
    let Some(mut python) = python() else { return };
    let scene = Scene::new();
    let run = scene.editable_run(None);
    run.reach(60);
    python.arg(in_checkout("crates/apps/cli/tests/reference/check_openapi.py"));
    let output = python.args([&run.address, EDITING]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn the_alert_rules_pass_promtool_and_name_only_metrics_that_a_run_has() {
    let Some(promtool) = required(in_checkout(".cache/promtool")) else { return };
    let rules = in_checkout("config/prometheus-alerts.yml");
    for (verb, file) in [
        ("check", &rules),
        ("test", &in_checkout("crates/apps/cli/tests/reference/alert_cases.yml")),
    ] {
        let output = Command::new(&promtool).args([verb, "rules"]).arg(file).output().unwrap();
        assert!(output.status.success(), "{output:?}");
    }
    let (scene, rules) = (Scene::new(), std::fs::read_to_string(rules).unwrap());
    let metrics = scene.run(&[]).get("/metrics", "").1;
    for name in rules
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|it| it.starts_with("pedway_"))
    {
        assert!(metrics.contains(&format!("# TYPE {name} ")), "{name}");
    }
}
