//! Each camera of a site, as a run would get it.

use std::sync::atomic::AtomicBool;
use std::thread;
use std::time::Duration;

use crossbeam_channel::{RecvTimeoutError, bounded};
use pedway_capture::{Decoder, EncodedFrame};
use pedway_core::{Camera, DepthImage, Timestamp};

use super::devices::describe;
use super::{Finding, Verdict};
use crate::error::Result;
use crate::intake::{CameraLink, Input, Intake};
use crate::monitor::SLOW_SHARE;

/// Shadows and dark hair take a few percent. Half means that the floor is not seen.
const INVALID_WARNING: f64 = 0.2;
const INVALID_FAULT: f64 = 0.5;

/// Ten times a sound crystal's.
const DRIFT_WARNING_PPM: f64 = 500.0;

/// Only every so many frames are decoded.
const FRAMES_PER_SAMPLE: u64 = 10;

#[derive(Default)]
struct CameraStats {
    frames: u64,
    span: Option<(Timestamp, Timestamp)>,
    pixels: usize,
    invalid_pixels: usize,
    refusal: Option<String>,
}

/// Reads `input` for `duration`, and judges each camera's device, rate, image and clock.
pub fn examine_cameras(
    input: Input,
    duration: Duration,
    stop: &AtomicBool,
) -> Result<Vec<Finding>> {
    let (site, mut intake) = (input.site().clone(), Intake::new(input));
    let (collector, (alive, dropped)) = (intake.collector(), bounded::<()>(0));
    let mut all_stats: Vec<CameraStats> =
        site.cameras.iter().map(|_| CameraStats::default()).collect();
    thread::scope(|scope| -> Result<()> {
        let _alive = alive;
        scope.spawn(|| {
            (dropped.recv_timeout(duration) == Err(RecvTimeoutError::Timeout))
                .then(|| collector.close())
        });
        let (mut decoder, mut image) = (Decoder::new(), DepthImage::default());
        while let Some(queued) = intake.next(stop)? {
            for (stats, frame) in all_stats.iter_mut().zip(&queued.set.frames) {
                frame
                    .iter()
                    .for_each(|frame| stats.add(queued.set.time, frame, &mut decoder, &mut image));
            }
        }
        Ok(())
    })?;
    let cameras = site.cameras.iter().zip(all_stats).zip(collector.links());
    let examine = |((camera, stats), link): ((&Camera, CameraStats), CameraLink)| {
        let device = link.device.as_ref().map(|device| describe(&camera.id, device, Some(camera)));
        device.into_iter().flatten().chain(stats.judge(&camera.id, link, site.fps))
    };
    Ok(cameras.flat_map(examine).collect())
}

impl CameraStats {
    fn add(
        &mut self,
        time: Timestamp,
        frame: &EncodedFrame,
        decoder: &mut Decoder,
        image: &mut DepthImage,
    ) {
        self.span.get_or_insert((time, time)).1 = time;
        self.frames += 1;
        if self.frames % FRAMES_PER_SAMPLE != 1 {
            return;
        }
        if let Err(error) = decoder.decode(frame, image) {
            self.refusal = Some(error.to_string());
            return;
        }
        self.pixels += image.pixels().len();
        self.invalid_pixels += image.pixels().iter().filter(|&&pixel| pixel == 0).count();
    }

    fn judge(self, id: &str, link: CameraLink, site_fps: f64) -> Vec<Finding> {
        let span_secs = self.span.map_or(0.0, |(first, last)| last.secs_since(first));
        let silence = "sent no frames; check its cable or its agent, or look longer with --secs";
        let fault =
            self.refusal.or(link.fault.clone()).or((span_secs <= 0.0).then(|| silence.to_owned()));
        if let Some(fault) = fault {
            return vec![Finding::fault(id, fault)];
        }
        let fps = (self.frames - 1) as f64 / span_secs;
        let remedy = "give it a USB controller or a faster network of its own, or set `fps` to what it gives";
        let rate = Finding::ok(id, format!("{fps:.1} Hz of {site_fps}"))
            .but_if(
                link.reopenings > 0,
                Verdict::Fault,
                "it had to be reopened: check its cable and power",
            )
            .but_if(link.reopenings == 0 && fps < SLOW_SHARE * site_fps, Verdict::Fault, remedy);

        let invalid = self.invalid_pixels as f64 / self.pixels as f64;
        let verdict = if invalid > INVALID_FAULT { Verdict::Fault } else { Verdict::Warning };
        let remedy = "shade it from sunlight, matt a glossy floor, or hang it within its range";
        let image = Finding::ok(id, format!("{:.0}% of pixels have no reading", 100.0 * invalid))
            .but_if(invalid > INVALID_WARNING, verdict, remedy);
        [rate, image].into_iter().chain(judge_clock(id, &link, site_fps)).collect()
    }
}

fn judge_clock(id: &str, link: &CameraLink, site_fps: f64) -> Option<Finding> {
    let (skew_secs, drift_ppm) = (link.skew_secs?, link.clock_drift_ppm);
    let drift =
        drift_ppm.map_or("needs a longer look".to_owned(), |ppm| format!("is {ppm:+.0} ppm"));
    let text =
        format!("exposes {:+.1} ms from its set; its clock's drift {drift}", 1e3 * skew_secs);
    let is_drifting = drift_ppm.is_some_and(|ppm| ppm.abs() > DRIFT_WARNING_PPM);
    let is_skewed = skew_secs.abs() * site_fps > 1.0;
    let remedy = "that is no crystal's doing: look for a busy host or a full network";
    Some(Finding::ok(id, text).but_if(is_drifting || is_skewed, Verdict::Warning, remedy))
}
