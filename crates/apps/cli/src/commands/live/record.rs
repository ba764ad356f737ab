use std::path::PathBuf;

use anyhow::Result;
use pedway_service::{ServiceError, record, stop_on_signals};

use super::lenses;
use super::source::{Bounds, Source, report_drops};
use crate::output::{check_folder_name, print};

/// Record the cameras' depth, and nothing else
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Folder for the MCAP files, which opens as one recording. One that is there is added to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    bounds: Bounds,
    #[command(flatten)]
    source: Source,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        check_folder_name(&self.out, "give --out a folder, which opens as one recording")?;
        let stop = stop_on_signals()?;
        let secs = self.bounds.secs;
        let input =
            self.source.open(|survey, site| lenses::complete(survey, site, None, secs, &stop))?;
        let input = input.lasting(secs);
        let recorded = record(input, &self.out, self.bounds.budget_bytes(), &stop)?;
        if recorded.frames == 0 {
            return Err(ServiceError::NoFrames.into());
        }
        let (frames, megabytes) = (recorded.frames, recorded.bytes as f64 / 1e6);
        print(format_args!(
            "recorded  {frames} frame sets, {megabytes:.1} MB, in {}",
            self.out.display()
        ))?;
        report_drops(recorded.dropped_sets)
    }
}
