use pedway_analysis::{CounterflowRule, Options};
use pedway_core::Site;
use pedway_model::Model;
use serde_json::json;

use crate::planted::INTRUDERS_EVERY;
use crate::{analyse, analyse_with, csv_of, plan, summary};

#[test]
fn each_rule_drops_exactly_whom_it_should() {
    let (csv, kept) = csv_of(&plan(4 * INTRUDERS_EVERY, 1));
    let by_paper = summary(&analyse(&csv));
    let mut expected = json!({
        "time_range": 0, "camera_down": 0, "speed": 12, "mean_speed": 8, "counterflow": 4,
        "met_counterflow": 4, "met_those_who_met": 4, "no_route": 0,
    });
    assert_eq!(by_paper["trajectories_dropped"], expected);
    assert_eq!(by_paper["trajectories_kept"], kept);
    assert_eq!(by_paper["frames_left_out"]["counterflow"], 4 * 7);

    let mut options = Options::default();
    options.counterflow = CounterflowRule::Frames;
    let by_frames = summary(&analyse_with(&csv, &Site::glow(), &options));
    (expected["met_counterflow"], expected["met_those_who_met"]) = (json!(0), json!(0));
    assert_eq!(by_frames["trajectories_dropped"], expected);
    assert_eq!(by_frames["frames_left_out"]["counterflow"], 4 * 2);
}

#[test]
fn planted_parameters_come_back() {
    let plan = plan(5000, 2);
    let analysis = analyse(&csv_of(&plan).0);
    let found = analysis.summary();
    let error = |found: Option<f64>, planted: f64| (found.unwrap() / planted - 1.0).abs();
    assert!(error(found.v0, plan.model.v0) < 0.01, "{found}");
    assert!(error(found.kappa, plan.model.kappa) < 0.1, "{found}");
    assert!(error(found.sigma, plan.model.sigma) < 0.03, "{found}");
    assert_eq!(found.n_star, Model::new(&plan.model).n_star(40));
}

/// In each of 60 frames 10 s apart, three take A at 1 m/s in a lane 3 m long and 0.3 m wide, and
/// one crosses to B at 1.25 m/s.
#[test]
fn area_length_ratio_and_decorrelation_are_those_of_a_scene_worked_by_hand() {
    let mut csv = "time,id,x,y,vx_sav,vy_sav\n".to_owned();
    for (scene, step) in (0..60).flat_map(|scene| (0..30).map(move |step| (scene, f64::from(step))))
    {
        let (secs, x) = (f64::from(scene) * 10.0 + step / 10.0, 4.45 - step / 10.0);
        for (lane, y) in [3.05, 3.15, 3.25].into_iter().enumerate() {
            csv += &format!("{secs},{},{x},{y},-1,0\n", 4 * scene + lane as u32);
        }
        csv += &format!("{secs},{},{x},{},-1,0.75\n", 4 * scene + 3, 4.01 + 0.075 * step);
    }
    let found = summary(&analyse(&csv));
    let is_near = |value: &serde_json::Value, expected: f64, tolerance: f64| {
        (value.as_f64().unwrap() - expected).abs() < tolerance
    };
    assert_eq!((&found["frames_used"], &found["frames_decorrelated"]), (&json!(1800), &json!(60)));
    assert_eq!(found["n_star"], 4);
    assert!(is_near(&found["lambda_g"], 1.25, 1e-4), "{found}");
    // 99% of 120 equally busy cells.
    assert!(is_near(&found["reference_area_m2"], 1.19, 1e-9), "{found}");
    let lambda_p = &found["lambda_p"];
    assert!(is_near(&lambda_p["mu"], 1.5625 - lambda_p["beta"].as_f64().unwrap(), 0.04), "{found}");
    assert!(found["v0"].is_null(), "two counts are too few for a line");
}
