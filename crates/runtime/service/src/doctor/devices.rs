//! What each device tells of itself: its modes, its lens and its sync state.

use pedway_core::Camera;
use pedway_device::{DeviceInfo, Mode};

use super::{Finding, Verdict};
use crate::lens_check::LensCheck;
use crate::survey::Descriptions;

/// Describes cameras that no site names yet.
pub fn examine_devices(descriptions: &Descriptions) -> Vec<Finding> {
    let examine = |(id, description): (&String, &Result<DeviceInfo, String>)| match description {
        Ok(device) => describe(id, device, None),
        Err(cause) => vec![Finding::fault(id, cause)],
    };
    descriptions.iter().flat_map(examine).collect()
}

/// Describes `device`, and holds it against the site's `camera` if there is one.
pub(super) fn describe(id: &str, device: &DeviceInfo, camera: Option<&Camera>) -> Vec<Finding> {
    let mode = device.mode.map(|mode| format!("; reads {mode}")).unwrap_or_default();
    let mut findings = vec![Finding::ok(id, format!("is {device}{mode}"))];
    if !device.modes.is_empty() {
        findings.push(Finding::ok(id, format!("has the modes {}", Mode::list(&device.modes))));
        findings.push(judge_sync(id, device, camera));
    }
    findings.push(judge_lens(id, device, camera));
    findings
}

fn judge_sync(id: &str, device: &DeviceInfo, camera: Option<&Camera>) -> Finding {
    let Some(mode) = device.sync else { return Finding::ok(id, "has no sync, and runs freely") };
    let delay = match device.sync_delay_micros {
        0 => String::new(),
        micros => format!(", {micros} µs after the trigger"),
    };
    let is_left_over = mode.waits_for_trigger() && camera.is_none_or(|it| it.sync.is_none());
    let remedy = "it may wait for a trigger, so say in the site what is meant: `sync = \"standalone\"` \
                  unless it is on a sync cable";
    Finding::ok(id, format!("has sync \"{mode}\"{delay}")).but_if(
        is_left_over,
        Verdict::Warning,
        remedy,
    )
}

fn judge_lens(id: &str, device: &DeviceInfo, camera: Option<&Camera>) -> Finding {
    let Some(lens) = device.lens else {
        let remedy = "so the site's `intrinsics` must be right by themselves";
        return Finding::ok(id, "tells no lens").but_if(true, Verdict::Warning, remedy);
    };
    match camera.and_then(|camera| LensCheck::new(camera, lens)) {
        Some(check) if check.is_harmful() => Finding::fault(id, check),
        Some(check) if check.is_notable() => {
            Finding { verdict: Verdict::Warning, ..Finding::ok(id, check) }
        }
        Some(check) => Finding::ok(id, check),
        None => Finding::ok(id, format!("has intrinsics = {}", lens.to_toml())),
    }
}
