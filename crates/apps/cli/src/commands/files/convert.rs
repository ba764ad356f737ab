use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::Result;
use pedway_dataset::Format;
use pedway_pipeline::{Conversion, RecordingFormat};
use pedway_store::{RunFolder, claim};

use crate::flags::{DatasetFlags, OptionalSite};
use crate::output::{self, usage_error};
use crate::progress;

const RECORDING_ENDINGS: [&str; 7] = ["mcap", "bag", "active", "db3", "oni", "zst", "zstd"];

/// Convert a recording or a dataset to the format that the new name shows
///
/// Datasets: .csv, .parquet, or .txt for PedPy and PeTrack. Recordings: .mcap, or a name without
/// an extension for a folder of PNG files. The files of common simulators and trackers are read too.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// A trajectory file, a run's folder, or any recording that `info` describes
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file or folder to write
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// Write standard ROS 2 images into the .mcap, for Foxglove and ROS tools
    #[arg(long)]
    ros: bool,
    #[command(flatten)]
    site: OptionalSite,
    #[command(flatten)]
    dataset: DatasetFlags,
    /// Replace what is at OUT
    #[arg(long)]
    force: bool,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let is_dataset = |path: &Path| Format::of(path).is_some() && !path.is_dir();
        let is_recording =
            |end: &OsStr| RECORDING_ENDINGS.iter().any(|it| end.eq_ignore_ascii_case(it));
        let is_other_file =
            self.input.is_file() && !self.input.extension().is_some_and(is_recording);
        match (is_dataset(&self.input), is_dataset(&self.output)) {
            (true, true) => self.convert_dataset(),
            (false, true) if is_other_file => self.convert_dataset(),
            (false, false) => self.convert_recording(),
            (true, false) => {
                Err(usage_error("a dataset becomes .csv, .parquet or .txt; end OUT so"))
            }
            (false, true) if RunFolder::open(&self.input).is_ok() => self.convert_dataset(),
            (false, true) => Err(usage_error(
                "a dataset is made from a trajectory file or a run's folder; for the trajectories in a \
                 recording, use `pedway replay`",
            )),
        }
    }

    fn convert_dataset(&self) -> Result<()> {
        if self.ros || self.site.site.is_some() {
            return Err(usage_error("--ros and --site are for recordings, and IN is a dataset"));
        }
        claim::spare_inputs([&self.output], &[&self.input])?;
        claim::file(&self.output, self.force)?;
        let reading = self.dataset.reading()?;
        let input = reading.input(&self.input);
        pedway_jobs::announce(input);
        let rows = pedway_dataset::convert_input(input, &self.output)?;
        output::print(format_args!("Wrote {rows} rows to {}", self.output.display()))
    }

    fn convert_recording(&self) -> Result<()> {
        let extension = self.output.extension().unwrap_or_default().to_ascii_lowercase();
        let format = match (extension == "mcap", self.ros) {
            (true, true) => RecordingFormat::RosMcap,
            (true, false) => RecordingFormat::Mcap,
            (false, true) => return Err(usage_error("--ros writes MCAP; end OUT in .mcap")),
            (false, false) => {
                let remedy = "end OUT in .mcap, or in nothing for PNG files";
                output::check_folder_name(&self.output, remedy)?;
                RecordingFormat::PngFolder
            }
        };
        if self.dataset.reading()?.is_given() {
            return Err(usage_error(
                "--unit, --fps and --columns are for datasets; a site gives a recording's",
            ));
        }
        let mut recording = self.site.open(&self.input)?;
        let conversion = Conversion {
            input: &self.input,
            site_file: self.site.site.as_deref(),
            output: &self.output,
            format,
            force: self.force,
        };
        let bar = progress::bar("Converting", recording.len_hint());
        let converted = conversion.run(&mut recording, || bar.inc(1))?;
        drop(bar);
        output::print(format_args!("Wrote {converted} to {}", self.output.display()))
    }
}
