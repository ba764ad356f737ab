//! Commands that make or read depth frames.

mod accuracy;
mod bad_input;
mod batch;
mod lens;
mod logging;
mod outputs;
mod train;

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::succeeds;

/// Two small cameras with both routes, which render quickly.
const SMALL_SITE: &str = "fixtures/site-1.toml";

/// Renders `secs` of a crowd under the small site to `name` in `folder`.
fn small_recording(folder: &Path, name: &str, secs: &str) -> PathBuf {
    let (site, recording) = (pedway_testkit::in_checkout(SMALL_SITE), folder.join(name));
    succeeds(&[
        &"simulate",
        &"--site",
        &site,
        &"--people",
        &"5",
        &"--secs",
        &secs,
        &"--out",
        &recording,
    ]);
    recording
}

fn evaluate(result: &Path, truth: &Path) -> Value {
    serde_json::from_str(&succeeds(&[
        &"evaluate",
        &result,
        &"--truth",
        &truth,
        &"--format",
        &"json",
    ]))
    .unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}
