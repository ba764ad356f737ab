use std::path::PathBuf;

use anyhow::Result;
use pedway_dataset::Format;
use pedway_store::claim;

use crate::flags::{SiteFlag, Threads};
use crate::output::{print, usage_error};
use crate::progress;

/// List the heads in each frame set, untracked, so it also suits unrelated stills
#[derive(clap::Args)]
pub(crate) struct Args {
    /// A folder of images, or an MCAP, ROS bag or ONI recording
    recording: PathBuf,
    /// CSV file for `frame,x,y,height,score`
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    #[command(flatten)]
    site: SiteFlag,
    /// Also list weak detections and those just outside the area, which help `pedway track`
    #[arg(long)]
    for_tracking: bool,
    #[command(flatten)]
    threads: Threads,
    /// Replace a file that is there
    #[arg(long)]
    force: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        if Format::of(&self.out) == Some(Format::Parquet) {
            return Err(usage_error("detections are written as CSV; end --out in .csv"));
        }
        let recording = self.site.open(&self.recording)?;
        claim::spare_inputs([&self.out], &[&self.recording])?;
        claim::file(&self.out, self.force)?;
        let bar = progress::bar("detecting", recording.len_hint());
        let (heads, work) = pedway_pipeline::detect_to_file(
            recording,
            &self.recording,
            &self.out,
            self.for_tracking,
            self.threads.count(),
            || bar.inc(1),
        )?;
        drop(bar);
        for (camera, count) in &work.damaged_frames {
            print(format_args!("damaged frames skipped from {camera}: {count}"))?;
        }
        print(format_args!(
            "{heads} heads in {} frame sets, written to {}",
            work.frames,
            self.out.display()
        ))
    }
}
