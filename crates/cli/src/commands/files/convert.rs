use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use pedway_capture::{Recording, RecordingWriter};
use pedway_dataset::Format;

use super::OptionalSite;
use crate::commands::study::DatasetFlags;
use crate::output::{self, usage_error};
use crate::progress;

/// Extensions that would otherwise silently name a folder of PNG files.
const NEVER_WRITTEN: [&str; 10] =
    ["bag", "db3", "oni", "png", "pgm", "tif", "tiff", "json", "xlsx", "mp4"];

/// Convert a recording or a dataset to the format that the new name shows
///
/// Datasets: .csv, .parquet, or .txt for PedPy and PeTrack. Recordings: .mcap, or a name without
/// an extension for a folder of PNG files.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// A trajectory file, or any recording that `info` describes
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
        match (is_dataset(&self.input), is_dataset(&self.output)) {
            (true, true) => self.convert_dataset(),
            (false, false) => self.convert_recording(),
            (true, false) => {
                Err(usage_error("a dataset becomes .csv, .parquet or .txt; end OUT so"))
            }
            (false, true) => Err(usage_error(
                "a dataset is made from a .csv, .parquet or .txt file; for the trajectories in a \
                 recording, use `pedway replay`",
            )),
        }
    }

    fn convert_dataset(&self) -> Result<()> {
        if self.ros || self.site.site.is_some() {
            return Err(usage_error("--ros and --site are for recordings, and IN is a dataset"));
        }
        self.keep_input_safe()?;
        output::claim_file(&self.output, self.force)?;
        let rows = pedway_dataset::convert(&self.input, &self.output, self.dataset.options())?;
        output::print(format_args!("Wrote {rows} rows to {}", self.output.display()))
    }

    fn convert_recording(&self) -> Result<()> {
        let extension = self.output.extension().unwrap_or_default().to_ascii_lowercase();
        let is_mcap = extension == "mcap";
        if NEVER_WRITTEN.iter().any(|known| extension == *known) || (self.ros && !is_mcap) {
            let choices =
                if self.ros { ".mcap" } else { ".mcap, or in no extension for PNG files" };
            return Err(usage_error(format!("that format is not written; end OUT in {choices}")));
        }
        if self.dataset.options() != pedway_dataset::ReadOptions::default() {
            return Err(usage_error(
                "--unit and --fps are for datasets; a site gives a recording's",
            ));
        }
        let mut recording = self.site.open(&self.input)?;
        self.keep_input_safe()?;
        let summary = if is_mcap {
            self.write_file(&mut recording)
        } else {
            self.write_folder(&mut recording)
        };
        output::print(format_args!("Wrote {} to {}", summary?, self.output.display()))
    }

    /// Through a draft, so that a failure leaves what was there.
    fn write_file(&self, recording: &mut Recording) -> Result<String> {
        output::claim_file(&self.output, self.force)?;
        let unwritable = || format!("{}: cannot be written", self.output.display());
        let folder = self.output.parent().unwrap_or(Path::new(""));
        let draft =
            tempfile::Builder::new().suffix(".mcap").make_in(folder, |path| File::create_new(path));
        let draft = draft.with_context(unwritable)?.into_temp_path();
        let create = if self.ros { RecordingWriter::create_ros } else { RecordingWriter::create };
        let writer = create(&draft, recording.site())?;
        let summary = copy(recording, writer)?;
        draft.persist(&self.output).with_context(unwritable)?;
        Ok(summary)
    }

    fn write_folder(&self, recording: &mut Recording) -> Result<String> {
        let cameras = recording.site().cameras.iter().map(|camera| camera.id.as_str());
        let results: Vec<&str> = cameras.chain(["site.toml", "cameras.toml"]).collect();
        output::claim_folder(&self.output, &results, self.force)?;
        let writer = RecordingWriter::create(&self.output, recording.site())?;
        copy(recording, writer)
    }

    /// Not even `--force` may write over what is being read.
    fn keep_input_safe(&self) -> Result<()> {
        let (Ok(input), Ok(output)) = (self.input.canonicalize(), self.output.canonicalize())
        else {
            return Ok(());
        };
        let is_camera_folder = input.is_dir() && input.parent() == Some(&output);
        ensure!(
            input != output && !is_camera_folder,
            "{} is what is being read; choose another place",
            self.output.display()
        );
        Ok(())
    }
}

/// Says what was written.
fn copy(recording: &mut Recording, mut writer: RecordingWriter) -> Result<String> {
    let bar = progress::bar("Converting", recording.len_hint());
    let (mut sets, mut frames) = (0_u64, 0);
    while let Some(set) = recording.next_set()? {
        writer.write(&set)?;
        (sets, frames) = (sets + 1, frames + set.frames.iter().flatten().count() as u64);
        bar.inc(1);
    }
    let damaged = writer.damaged_frames();
    writer.finish()?;
    let left_out = if damaged > 0 { format!(", without {damaged} damaged") } else { String::new() };
    Ok(format!("{sets} frame sets ({} frames{left_out})", frames - damaged))
}
