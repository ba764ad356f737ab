//! `run.json` and `site.toml`, which say how the dataset beside them was made.

use std::collections::BTreeMap;
use std::path::Path;

use pedway_core::Site;
use pedway_store::{StoreError, files, holds_site, layout};
use serde::Serialize;
use serde_json::Value;

use crate::downstream::Summary;
use crate::error::writing;
use crate::{DetectionStats, PipelineError};

/// The name of the record in an output folder.
pub const RUN_FILE: &str = layout::RUN;
/// The name of the site in force in an output folder.
pub const SITE_FILE: &str = layout::SITE;

/// The version of the output folder as a whole: this file and the columns of the CSV files.
const FORMAT_VERSION: u32 = 1;

/// The content of `run.json`.
#[derive(Serialize)]
#[doc(hidden)]
pub struct RunRecord<'a> {
    format_version: u32,
    pedway_version: &'static str,
    command: &'static str,
    frames: u64,
    dropped: BTreeMap<&'static str, Value>,
    stage_seconds: BTreeMap<&'static str, f64>,
    #[serde(flatten)]
    further: BTreeMap<&'static str, Value>,
    settings: &'a Site,
}

impl<'a> RunRecord<'a> {
    /// Begins the record of a `command` that went through `frames` frame sets.
    pub fn new(command: &'static str, site: &'a Site, frames: u64) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            pedway_version: env!("CARGO_PKG_VERSION"),
            command,
            frames,
            dropped: BTreeMap::new(),
            stage_seconds: ["decode", "stitch", "detect", "track"].map(|stage| (stage, 0.0)).into(),
            further: BTreeMap::new(),
            settings: site,
        }
    }

    /// Begins the record of a `command` that found and tracked heads.
    pub(crate) fn of_depth(
        command: &'static str,
        site: &'a Site,
        work: &DetectionStats,
        summary: &Summary,
    ) -> Self {
        Self::new(command, site, work.frames)
            .with_dropped("damaged_frames", &work.damaged_frames)
            .with("camera_findings", &work.findings)
            .with_stages(work.stage_seconds)
            .with_stages(summary.stage_seconds)
    }

    /// Adds busy time to stages.
    #[must_use]
    pub fn with_stages(mut self, stages: impl IntoIterator<Item = (&'static str, f64)>) -> Self {
        for (stage, secs) in stages {
            *self.stage_seconds.entry(stage).or_default() += secs;
        }
        self
    }

    /// Says under `dropped` what was lost for the reason `why`.
    #[must_use]
    pub fn with_dropped(mut self, why: &'static str, what: impl Serialize) -> Self {
        self.dropped.insert(why, json(what));
        self
    }

    /// Names the file or folder that was read.
    #[must_use]
    pub(crate) fn with_input(self, input: &Path) -> Self {
        self.with("input", std::path::absolute(input).as_deref().unwrap_or(input).to_string_lossy())
    }

    /// Adds a key at the top level.
    #[must_use]
    pub fn with(mut self, key: &'static str, value: impl Serialize) -> Self {
        self.further.insert(key, json(value));
        self
    }

    /// Writes the site and then the record into `out_dir`. Neither is ever seen half written.
    pub fn write(&self, out_dir: &Path) -> Result<(), PipelineError> {
        // A user's own file keeps its comments.
        if !holds_site(out_dir, self.settings) {
            replace(&out_dir.join(SITE_FILE), self.settings.to_toml())?;
        }
        self.write_without_site(out_dir)
    }

    /// Writes the record alone, which holds the settings too.
    pub fn write_without_site(&self, out_dir: &Path) -> Result<(), PipelineError> {
        let text =
            serde_json::to_string_pretty(self).map_err(|cause| writing(out_dir)(cause.into()))?;
        replace(&out_dir.join(RUN_FILE), text + "\n")
    }
}

fn json(value: impl Serialize) -> Value {
    serde_json::to_value(value).unwrap_or_else(|cause| cause.to_string().into())
}

fn replace(path: &Path, text: String) -> Result<(), PipelineError> {
    Ok(files::replace(path, text).map_err(StoreError::from)?)
}
