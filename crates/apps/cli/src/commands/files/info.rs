use std::path::PathBuf;

use anyhow::Result;
use pedway_capture::{CameraLosses, CameraOverview, Overview, Recording};
use pedway_core::{Camera, LocalTime};

use crate::flags::OptionalSite;
use crate::{output, progress};

/// Describe a recording: its cameras, rate, length and gaps
#[derive(clap::Args)]
pub(crate) struct Args {
    /// An MCAP, .bag, .db3 or .oni file, or a folder of images or of such files
    recording: PathBuf,
    #[command(flatten)]
    site: OptionalSite,
    /// Decode every frame, and count those that are damaged
    #[arg(long)]
    verify: bool,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let mut recording = self.site.open(&self.recording)?;
        let bar = progress::bar("Reading", recording.len_hint());
        let overview = Overview::read(&mut recording, self.verify, || bar.inc(1))?;
        drop(bar);

        let mut lines = describe_whole(&recording, &overview);
        let (losses, local) = (recording.losses(), recording.site().local_time());
        let cameras = recording.site().cameras.iter().zip(&overview.cameras).zip(&losses.cameras);
        for ((camera, seen), losses) in cameras {
            lines.extend([String::new(), camera.id.clone()]);
            lines.extend(describe_camera(camera, seen, &local));
            lines.extend(describe_faults(seen, losses, &local));
            lines.extend(self.verify.then(|| entry("  damaged", seen.damaged)));
        }
        output::print(lines.join("\n"))
    }
}

fn entry(name: &str, value: impl std::fmt::Display) -> String {
    format!("{name:12}{value}")
}

fn describe_whole(recording: &Recording, overview: &Overview) -> Vec<String> {
    let (site, losses) = (recording.site(), recording.losses());
    let name = if recording.is_placed() { &site.name } else { "none; `replay` will need --site" };
    let mut lines = vec![
        entry("format", recording.format()),
        entry("site", name),
        entry("cameras", site.cameras.len()),
        entry(
            "frame sets",
            format!("{} at {} Hz, {} empty", overview.sets, site.fps, losses.empty_sets),
        ),
    ];
    if let Some([first, last]) = overview.span {
        let secs = last.secs_since(first) + site.fps.recip();
        let [first, last] = [first, last].map(|time| site.local_time().show_exactly(time));
        lines.push(entry("length", format!("{secs:.2} s, from {first} to {last}")));
    }
    if losses.long_gaps > 0 {
        let (count, secs) = (losses.long_gaps, losses.long_gap_secs);
        lines.push(entry("pauses", format!("{count}, {secs:.2} s in all")));
    }
    lines.extend(losses.warnings.iter().map(|warning| entry("warning", warning)));
    lines
}

fn describe_camera(camera: &Camera, seen: &CameraOverview, local: &LocalTime) -> Vec<String> {
    let size = seen.size.map(|[width, height]| format!(" of {width}x{height}")).unwrap_or_default();
    let rate = seen.fps.map(|fps| format!(" at {fps:.2} Hz")).unwrap_or_default();
    let mut lines = vec![entry("  frames", format!("{}{size}{rate}", seen.frames))];
    let span = seen.span.map(|ends| ends.map(|time| local.show_exactly(time)));
    lines.extend(span.map(|[first, last]| entry("  times", format!("{first} to {last}"))));
    lines.extend(camera.topic.as_ref().map(|topic| entry("  topic", topic)));
    lines.extend(camera.file.as_ref().map(|file| entry("  file", file.display())));
    let lens = camera.lens().map_or("not in the recording".to_owned(), |lens| {
        let (k, distortion) = (lens.intrinsics(), lens.distortion());
        let terms = (distortion != [0.0; 5]).then(|| format!(", distortion {distortion:.4?}"));
        let (fx, fy, cx, cy, terms) = (k.fx, k.fy, k.cx, k.cy, terms.unwrap_or_default());
        format!("fx {fx:.2}, fy {fy:.2}, cx {cx:.2}, cy {cy:.2}{terms}")
    });
    lines.push(entry("  lens", lens));
    let mirrored = if camera.mirrored { ", mirrored" } else { "" };
    lines.push(entry("  depth", format!("steps of {} mm{mirrored}", camera.depth_unit_mm)));
    lines
}

fn describe_faults(seen: &CameraOverview, losses: &CameraLosses, local: &LocalTime) -> Vec<String> {
    let mut lines =
        vec![entry("  gaps", format!("{}; absent from {} sets", seen.gaps, losses.missing))];
    let longest = seen.longest_gaps.iter();
    lines.extend(longest.map(|gap| {
        entry("", format!("{:.3} s after {}", gap.secs, local.show_exactly(gap.start)))
    }));
    let (surplus, mistimed) = (losses.surplus + losses.overflowed, losses.mistimed);
    if surplus + mistimed > 0 {
        lines.push(entry("  unused", format!("{surplus} surplus frames, {mistimed} out of order")));
    }
    lines
}
