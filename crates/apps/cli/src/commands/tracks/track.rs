//! `pedway track`.

use std::path::PathBuf;

use anyhow::Result;
use pedway_dataset::Unit;
use pedway_jobs::{Reading, Track};
use pedway_pipeline::PICTURE_FILE;

use crate::flags::{ColumnsFlag, HistoryFlag};
use crate::output::print;
use crate::progress;

/// Turn detections into trajectories, route counts and the model's expected N_A
#[derive(clap::Args)]
pub(crate) struct Args {
    /// A table of `frame,x,y` in metres, with `height` and `score` if known
    detections: PathBuf,
    /// Folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Gives the area, frame rate and routes [default: site.toml beside the detections, or Glow]
    #[arg(long, value_name = "FILE")]
    site: Option<PathBuf>,
    /// Unit of length of detections that are not in metres: cm or mm
    #[arg(long)]
    unit: Option<Unit>,
    #[command(flatten)]
    columns: ColumnsFlag,
    #[command(flatten)]
    history: HistoryFlag,
    /// Replace results that are there
    #[arg(long)]
    force: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let job = Track {
            detections: self.detections,
            out: self.out,
            site: self.site.into(),
            reading: Reading::new(self.unit, None, self.columns.columns())?,
            learn_from: self.history.learn_from,
            force: self.force,
        };
        let summary = job.run(&mut progress::of_job())?;
        print(summary)?;
        print(format_args!("results   {}, with a picture in {PICTURE_FILE}", job.out.display()))
    }
}
