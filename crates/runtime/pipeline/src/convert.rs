//! A recording in another format.

use std::fmt;
use std::path::Path;

use pedway_capture::{Recording, RecordingWriter};
use pedway_store::claim::{self, is_same};
use pedway_store::{Staging, StoreError, files, layout};

use crate::PipelineError;
use crate::error::writing;

/// The formats that a recording can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RecordingFormat {
    /// pedway's own MCAP file.
    Mcap,
    /// An MCAP file of standard ROS 2 images.
    RosMcap,
    /// A folder of PNG files for each camera.
    PngFolder,
}

/// A conversion, which writes through a draft so that a failure leaves what was there.
pub struct Conversion<'a> {
    /// What the recording was opened from.
    pub input: &'a Path,
    /// The site file that it was opened with, if one was given.
    pub site_file: Option<&'a Path>,
    /// The file or folder to write.
    pub output: &'a Path,
    /// The format to write.
    pub format: RecordingFormat,
    /// Whether an earlier recording may be replaced. What is being read never is.
    pub force: bool,
}

/// What a conversion wrote. It displays as one phrase.
#[derive(Debug, Default)]
pub struct Converted {
    sets: u64,
    frames: u64,
    damaged_frames: u64,
    unused_frames: u64,
}

impl Conversion<'_> {
    /// Copies `recording`, and calls `on_set` after each frame set.
    pub fn run(
        &self,
        recording: &mut Recording,
        on_set: impl FnMut(),
    ) -> Result<Converted, PipelineError> {
        self.spare_input()?;
        let create = match self.format {
            RecordingFormat::Mcap => RecordingWriter::create,
            RecordingFormat::RosMcap => RecordingWriter::create_ros,
            RecordingFormat::PngFolder => return self.write_folder(recording, on_set),
        };
        claim::file(self.output, self.force)?;
        let staging = Staging::beside(self.output)?;
        let writer = create(&staging.draft_of(self.output), recording.site())?;
        let converted = copy(recording, writer, on_set)?;
        staging.publish(self.output.file_name())?;
        Ok(converted)
    }

    fn write_folder(
        &self,
        recording: &mut Recording,
        on_set: impl FnMut(),
    ) -> Result<Converted, PipelineError> {
        let site = recording.site().clone();
        let cameras: Vec<&str> = site.cameras.iter().map(|camera| camera.id.as_str()).collect();
        let results = [&cameras[..], &[layout::SITE, "cameras.toml"]].concat();
        claim::folder(self.output, &results, self.force)?;
        self.spare_sources(recording)?;

        let staging = Staging::beside(&self.output.join(layout::SITE))?;
        let draft = staging.path().join("frames");
        let converted = copy(recording, RecordingWriter::create(&draft, &site)?, on_set)?;
        // An empty recording takes the place of an older one, and the frames then move into it.
        RecordingWriter::create(self.output, &site)?.finish()?;
        for camera in cameras {
            move_files(&draft.join(camera), &self.output.join(camera))
                .map_err(writing(self.output))?;
        }
        Ok(converted)
    }

    /// Refuses to write over what is being read, or into it.
    fn spare_input(&self) -> Result<(), StoreError> {
        let output = claim::resolved(self.output);
        let holds_camera = self.input.is_dir() && is_same(&self.input.join(".."), &output);
        if holds_camera || output.ancestors().any(|folder| is_same(folder, self.input)) {
            return Err(StoreError::IsInput(self.output.to_owned()));
        }
        Ok(())
    }

    /// Refuses to write over the site, or over frames that the input reaches through a link.
    fn spare_sources(&self, recording: &Recording) -> Result<(), PipelineError> {
        let site_file = self.output.join(layout::SITE);
        let is_given = self.site_file.is_some_and(|given| is_same(given, &site_file));
        if is_given || (!recording.is_placed() && site_file.exists()) {
            return Err(PipelineError::SiteInTheWay(site_file));
        }
        let cameras = &recording.site().cameras;
        let folders =
            cameras.iter().map(|it| self.input.join(it.file.as_deref().unwrap_or(it.id.as_ref())));
        let sources: Vec<_> = folders.chain([self.input.to_owned()]).collect();
        Ok(claim::spare_inputs(cameras.iter().map(|it| self.output.join(&it.id)), &sources)?)
    }
}

fn move_files(from: &Path, to: &Path) -> std::io::Result<()> {
    files::make_folder(to)?;
    from.read_dir()?.try_for_each(|entry| {
        let name = entry?.file_name();
        std::fs::rename(from.join(&name), to.join(&name))
    })
}

fn copy(
    recording: &mut Recording,
    mut writer: RecordingWriter,
    mut on_set: impl FnMut(),
) -> Result<Converted, PipelineError> {
    let mut converted = Converted::default();
    while let Some(set) = recording.next_set()? {
        writer.write(&set)?;
        converted.sets += 1;
        converted.frames += set.frames.iter().flatten().count() as u64;
        on_set();
    }
    converted.damaged_frames = writer.damaged_frames();
    converted.unused_frames = recording.losses().unused_frames();
    writer.finish()?;
    Ok(converted)
}

impl fmt::Display for Converted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} frame sets ({} frames", self.sets, self.frames - self.damaged_frames)?;
        let left_out = [(self.damaged_frames, "damaged"), (self.unused_frames, "that fit no set")];
        for (count, why) in left_out.into_iter().filter(|&(count, _)| count > 0) {
            write!(f, ", without {count} {why}")?;
        }
        f.write_str(")")
    }
}
