use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use pedway_capture::{Recording, RecordingWriter};
use pedway_dataset::Format;
use pedway_pipeline::SITE_FILE;
use pedway_pipeline::downstream::TRAJECTORIES;

use super::OptionalSite;
use crate::commands::study::DatasetFlags;
use crate::output::{self, is_same, usage_error};
use crate::progress;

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
            (false, true) if self.input.join(TRAJECTORIES.file_name).exists() => {
                let file = self.input.join(TRAJECTORIES.file_name);
                Err(usage_error(format!("IN is the folder of a run; give {}", file.display())))
            }
            (false, true) => Err(usage_error(
                "a dataset is made from a .csv, .parquet or .txt file, so unpack or rename IN; for \
                 the trajectories in a recording, use `pedway replay`",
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
        if self.ros && !is_mcap {
            return Err(usage_error("--ros writes MCAP; end OUT in .mcap"));
        } else if !is_mcap {
            output::check_folder_name(
                &self.output,
                "end OUT in .mcap, or in nothing for PNG files",
            )?;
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

    /// Through a draft too.
    fn write_folder(&self, recording: &mut Recording) -> Result<String> {
        let site = recording.site().clone();
        let cameras: Vec<&str> = site.cameras.iter().map(|camera| camera.id.as_str()).collect();
        let results = [&cameras[..], &[SITE_FILE, "cameras.toml"]].concat();
        output::claim_folder(&self.output, &results, self.force)?;
        self.keep_sources_safe(recording)?;

        let unwritable = || format!("{}: cannot be written", self.output.display());
        let draft = tempfile::tempdir_in(&self.output).with_context(unwritable)?;
        let summary = copy(recording, RecordingWriter::create(draft.path(), &site)?)?;
        // An empty recording takes the place of an older one, and the frames then move into it.
        RecordingWriter::create(&self.output, &site)?.finish()?;
        for camera in cameras {
            move_files(&draft.path().join(camera), &self.output.join(camera))
                .with_context(unwritable)?;
        }
        Ok(summary)
    }

    /// Not even `--force` may write over what is being read, or into it.
    fn keep_input_safe(&self) -> Result<()> {
        let output = std::path::absolute(&self.output)?;
        let is_camera_folder = self.input.is_dir() && is_same(&self.input.join(".."), &output);
        let existing =
            output.ancestors().find_map(|part| part.canonicalize().ok()).unwrap_or(output);
        ensure!(
            !is_camera_folder && !existing.ancestors().any(|folder| is_same(folder, &self.input)),
            "{} is what is being read, or part of it; choose another place",
            self.output.display()
        );
        Ok(())
    }

    /// Nor over the site, or over frames that the input reaches through a link.
    fn keep_sources_safe(&self, recording: &Recording) -> Result<()> {
        let site_file = self.output.join(SITE_FILE);
        let is_given = self.site.site.as_ref().is_some_and(|given| is_same(given, &site_file));
        ensure!(
            !is_given && (recording.is_placed() || !site_file.exists()),
            "{} would be lost; move it away, and pass it with --site",
            site_file.display()
        );
        let cameras = &recording.site().cameras;
        let sources =
            cameras.iter().map(|it| self.input.join(it.file.as_deref().unwrap_or(it.id.as_ref())));
        for source in sources.chain([self.input.clone()]) {
            ensure!(
                !cameras.iter().any(|camera| is_same(&source, &self.output.join(&camera.id))),
                "{} holds what is being read; choose another place",
                self.output.display()
            );
        }
        Ok(())
    }
}

fn move_files(from: &Path, to: &Path) -> std::io::Result<()> {
    from.read_dir()?.try_for_each(|entry| {
        let name = entry?.file_name();
        std::fs::rename(from.join(&name), to.join(&name))
    })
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
    let counts = [(damaged, "damaged"), (recording.losses().unused_frames(), "that fit no set")];
    let phrase = |(count, why)| (count > 0).then(|| format!(", without {count} {why}"));
    let left_out: String = counts.into_iter().filter_map(phrase).collect();
    Ok(format!("{sets} frame sets ({} frames{left_out})", frames - damaged))
}
