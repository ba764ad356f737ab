//! The lenses that a site leaves to its devices.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use pedway_core::{Camera, Site};
use pedway_service::Survey;

/// By then an agent has reconnected, and a camera has started.
const ANSWER_WAIT: Duration = Duration::from_secs(8);

/// How often the log repeats which cameras are waited for.
const REMINDER: Duration = Duration::from_secs(60);

pub(super) fn are_complete(site: &Site) -> bool {
    site.cameras.iter().all(|camera| camera.intrinsics.is_some())
}

/// Waits until every camera has a lens, or for `limit_secs`. One that does not answer takes the lens
/// that it had in the `earlier` site file, so that one dead camera does not keep a run from going on.
pub(super) fn complete(
    survey: &Survey,
    site: &mut Site,
    earlier: Option<&Path>,
    limit_secs: Option<f64>,
    stop: &AtomicBool,
) -> Result<()> {
    let start = Instant::now();
    let mut causes = survey.complete_lenses(site, ANSWER_WAIT, stop);
    if let Some(earlier) = earlier.and_then(|path| Site::load(path).ok()) {
        for camera in site.cameras.iter_mut().filter(|camera| camera.intrinsics.is_none()) {
            let same = earlier.cameras.iter().find(|other| is_same_device(camera, other));
            if let Some(lens) = same.and_then(|same| same.lens().ok()) {
                tracing::warn!(
                    "{} does not answer, so it keeps the lens of the last run",
                    camera.id
                );
                camera.set_lens(lens);
                causes.remove(&camera.id);
            }
        }
    }
    while !causes.is_empty() {
        let left_secs = limit_secs.map_or(f64::INFINITY, |it| it - start.elapsed().as_secs_f64());
        if left_secs <= 0.0 || stop.load(Ordering::Relaxed) {
            bail!("the site gives no lens for these cameras, and nor did they:{}", lines(&causes));
        }
        tracing::warn!("waiting for the lenses that the site leaves out:{}", lines(&causes));
        let wait = Duration::from_secs_f64(left_secs.min(REMINDER.as_secs_f64()));
        causes = survey.complete_lenses(site, wait, stop);
    }
    Ok(())
}

fn is_same_device(a: &Camera, b: &Camera) -> bool {
    let names = |it: &Camera| [&it.serial, &it.usb_port, &it.address, &it.topic].map(Clone::clone);
    a.id == b.id && names(a) == names(b)
}

fn lines(causes: &BTreeMap<String, String>) -> String {
    causes.iter().map(|(id, cause)| format!("\n  {id}: {cause}")).collect()
}
