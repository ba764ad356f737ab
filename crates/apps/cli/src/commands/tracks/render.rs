//! `pedway render`.

use std::num::NonZeroU64;
use std::path::PathBuf;

use anyhow::Result;
use pedway_pipeline::downstream::Film;
use pedway_store::claim;

use crate::flags::{SiteFlag, Threads};
use crate::output::{check_ending, print, usage_error};
use crate::progress;

/// Formats that a user may expect, and that would otherwise become the name of a folder.
const NOT_WRITTEN: [&str; 8] = ["mp4", "mkv", "mov", "avi", "webm", "webp", "png", "jpg"];

/// Draw a recording's height map with ids, trails and live routes, for checking by eye
#[derive(clap::Args)]
pub(crate) struct Args {
    /// A folder of images, or an MCAP, ROS bag or ONI recording
    recording: PathBuf,
    /// A .gif file, or a folder for one PNG file a frame
    #[arg(long, value_name = "PATH")]
    out: PathBuf,
    #[command(flatten)]
    site: SiteFlag,
    /// The first frame to draw. The ids are still those of a whole replay
    #[arg(long, value_name = "FRAME", default_value_t = 0)]
    first: u64,
    /// The last frame to draw [default: the recording's]
    #[arg(long, value_name = "FRAME")]
    last: Option<u64>,
    /// Draw one frame in this many
    #[arg(long, value_name = "N", default_value = "1")]
    every: NonZeroU64,
    /// Pixels along the longer side of the floor
    #[arg(long, value_name = "PIXELS", default_value_t = 720)]
    #[arg(value_parser = clap::value_parser!(u32).range(200..=4000))]
    size: u32,
    #[command(flatten)]
    threads: Threads,
    /// Replace a film that is there
    #[arg(long)]
    force: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let frames = self.first..=self.last.unwrap_or(u64::MAX);
        if frames.is_empty() {
            return Err(usage_error("--last is before --first"));
        }
        let remedy = "--out takes a .gif file or a folder; for a video, give the folder's pictures \
                      to `ffmpeg -framerate 30 -pattern_type glob -i 'FOLDER/*.png' film.mp4`";
        check_ending(&self.out, |ending| NOT_WRITTEN.contains(&ending), remedy)?;
        let recording = self.site.open(&self.recording)?;
        let earlier = Film::is_gif(&self.out).then(|| self.out.clone());
        if let Some(file) = earlier.or_else(|| Film::pictures_in(&self.out).pop()) {
            claim::file(&file, self.force)?;
        }
        let sets = recording.len_hint().map(|sets| sets.min(frames.end().saturating_add(1)));
        let bar = progress::bar("rendering", sets);
        let film = Film { frames, every: self.every, size_px: self.size };
        let threads = self.threads.count();
        let pictures =
            film.render(recording, &self.recording, &self.out, threads, || bar.inc(1))?;
        drop(bar);
        print(format_args!("pictures  {pictures}, in {}", self.out.display()))
    }
}
