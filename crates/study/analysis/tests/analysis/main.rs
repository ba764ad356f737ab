//! The analysis, its report and the fit, on datasets whose answers are known.

// A helper that cannot set a test up should stop it.
#![allow(clippy::unwrap_used)]

mod fitting;
mod fitting_routes;
mod fitting_tables;
mod inputs;
mod mild;
mod planted;
mod recovery;
mod report;
mod times;
mod warnings;

use std::path::PathBuf;

use pedway_analysis::{Analysis, AnalysisError, Options};
use pedway_core::Site;
use pedway_core::site::ModelSettings;
use planted::Plan;
use serde_json::Value;
use tempfile::TempDir;

/// Unlike the published parameters in every one.
fn plan(crowds: usize, seed: u64) -> Plan {
    let mut model = ModelSettings::default();
    (model.v0, model.kappa, model.sigma) = (1.1, 0.03, 0.1);
    (model.lambda_mu, model.lambda_sigma, model.lambda_beta) = (1.25, 0.12, 0.25);
    Plan { model, seed, crowds, n_max: 14, fps: 1.0, crowd_secs: 3.0, sorts_by_speed: false }
}

/// The CSV of `plan`, and how many of its trajectories should be kept.
fn csv_of(plan: &Plan) -> (String, usize) {
    let mut bytes = Vec::new();
    let kept = plan.write(&mut bytes).unwrap();
    (String::from_utf8(bytes).unwrap(), kept)
}

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn save(&self, name: &str, content: &str) -> PathBuf {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, content).unwrap();
        path
    }
}

fn analyse_files(paths: &[PathBuf]) -> Result<Analysis, AnalysisError> {
    Analysis::of(paths, &Site::glow(), &Options::default(), drop)
}

fn analyse_with(csv: &str, site: &Site, options: &Options) -> Analysis {
    let folder = Folder::new();
    Analysis::of(&[folder.save("a.csv", csv)], site, options, drop).unwrap()
}

fn analyse(csv: &str) -> Analysis {
    analyse_with(csv, &Site::glow(), &Options::default())
}

/// `summary.json`, without the names of the inputs.
fn summary(analysis: &Analysis) -> Value {
    let mut summary = serde_json::to_value(analysis.summary()).unwrap();
    summary.as_object_mut().unwrap().remove("inputs");
    summary
}

const HEADER: &str = "time,id,x,y,vx_sav,vy_sav\n";

/// Ten rows a second of someone who passes through `points`, and takes equally long for each leg.
fn walk(id: u32, from_secs: f64, secs: f64, points: &[[f64; 2]]) -> String {
    let (legs, steps) = ((points.len() - 1) as f64, (secs * 10.0).round() as u32);
    let row = |step: u32| {
        let along = legs * f64::from(step) / f64::from(steps);
        let leg = (along as usize).min(points.len() - 2);
        let span = [0, 1].map(|i| points[leg + 1][i] - points[leg][i]);
        let [x, y] = [0, 1].map(|i| points[leg][i] + span[i] * (along - leg as f64));
        let [vx, vy] = span.map(|metres| metres * legs / secs);
        format!("{:.1},{id},{x:.6},{y:.6},{vx:.6},{vy:.6}\n", from_secs + f64::from(step) / 10.0)
    };
    (0..=steps).map(row).collect()
}
