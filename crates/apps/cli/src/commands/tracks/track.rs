//! `pedway track`.

use std::path::PathBuf;

use anyhow::Result;
use pedway_core::Site;
use pedway_dataset::{Input, ReadOptions, Unit};
use pedway_pipeline::PICTURE_FILE;
use pedway_pipeline::downstream::track_input;
use pedway_store::{claim, site_beside};

use crate::flags::{ColumnsFlag, HistoryFlag};
use crate::output::print;
use crate::progress;
use crate::site_file;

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
        let site = match self
            .site
            .or_else(|| site_beside(&self.detections).inspect(|it| site_file::announce(it)))
        {
            Some(file) => Site::load(&file)?,
            None => {
                tracing::info!("no --site, so the area, frame rate and routes are those of Glow");
                Site::glow()
            }
        };
        site_file::warn_of_doubts(&site);
        claim::dataset(&site, &[&self.detections], &self.out, self.force)?;
        let history = self.history.learn(&site)?;
        let bar = progress::bar("tracking", Some(0));
        let input = Input::new(&self.detections, ReadOptions { unit: self.unit, fps: None });
        let summary = track_input(
            &site,
            self.columns.applied_to(input),
            &history,
            &self.out,
            |done, frames| {
                bar.set_length(frames);
                bar.set_position(done);
            },
        )?;
        drop(bar);
        print(summary)?;
        print(format_args!("results   {}, with a picture in {PICTURE_FILE}", self.out.display()))
    }
}
