//! `pedway evaluate`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use pedway_core::Site;
use pedway_dataset::{Columns, Input, Points, ReadOptions, Unit};
use pedway_score::{Paired, Scores, Scoring, live_n_b_of, score};
use pedway_store::{layout, site_beside};

use crate::flags::DatasetFlags;
use crate::output::{print, usage_error};

/// Score tracks or detections against truth
///
/// Only the frames that the truth labels are scored. People count when they are well inside the
/// area, where a small error cannot decide whether they are reported.
/// --unit, --fps and --columns describe the truth.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// An output folder, a trajectory file, or a CSV file of detections
    result: PathBuf,
    /// `frame,id,x,y` with optional `route` and `kind`, any trajectory file or output folder, or a
    /// recording that holds a truth.csv
    #[arg(long, value_name = "FILE")]
    truth: PathBuf,
    /// Gives the area and routes [default: site.toml beside the result or the truth]
    #[arg(long, value_name = "FILE")]
    site: Option<PathBuf>,
    /// A found head matches a true one up to this far away
    #[arg(long, value_name = "METRES", default_value_t = Scoring::default().radius_m)]
    radius: f64,
    /// People count from this far inside the area
    #[arg(long, value_name = "METRES", default_value_t = Scoring::default().edge_m)]
    edge: f64,
    /// Take a frame with no truth to be empty, so that heads in it are false
    #[arg(long)]
    all_frames: bool,
    /// Score x_sav and y_sav in place of x and y
    #[arg(long)]
    smoothed: bool,
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    #[command(flatten)]
    dataset: DatasetFlags,
    /// Unit of length of a result that does not state it: m, cm or mm
    #[arg(long, value_name = "UNIT")]
    result_unit: Option<Unit>,
    /// As --columns, for the result
    #[arg(long, value_name = "KEY=COLUMN,...")]
    result_columns: Option<Columns>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Json,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        if !(self.radius > 0.0 && self.radius <= 2.0 && (0.0..=2.0).contains(&self.edge)) {
            return Err(usage_error(
                "give --radius and --edge in metres, up to 2, and a radius above 0",
            ));
        }
        let in_recording = Some(self.truth.join(layout::TRUTH)).filter(|file| file.is_file());
        let truth_file = in_recording.unwrap_or(self.truth);
        let reading = self.dataset.reading()?;
        let labels = reading.input(&truth_file);
        let truth = Points::sightings_of(labels)?;
        ensure!(!truth.points.is_empty(), "{}: has no rows to score against", truth_file.display());
        let options = ReadOptions { unit: self.result_unit, fps: None };
        let columns = self.result_columns.unwrap_or_default();
        let result = Input::new(&self.result, options)
            .with_columns(&columns)
            .with_unit_flag("--result-unit")
            .with_columns_flag("--result-columns");
        let found = Points::sightings_of(result)?;
        [labels, result].into_iter().for_each(pedway_jobs::announce);
        let Paired { truth, found, doubts, .. } = Paired::new(truth, found, self.smoothed)?;
        doubts.iter().for_each(|doubt| tracing::warn!("{doubt}"));

        let site_file =
            self.site.or_else(|| site_beside(&self.result)).or_else(|| site_beside(&truth_file));
        let site = site_file.as_deref().map(Site::load).transpose()?;
        let live_n_b = live_n_b_of(&self.result)?;

        let scoring = Scoring {
            radius_m: self.radius,
            site: site.as_ref(),
            edge_m: self.edge,
            all_frames: self.all_frames,
            live_n_b: live_n_b.as_ref(),
        };
        let scores = score(&truth, &found, &scoring);
        warn_of_what_was_left_out(&scores);
        match self.format {
            Format::Table => print(scores),
            Format::Json => print(serde_json::to_string_pretty(&scores)?),
        }
    }
}

fn warn_of_what_was_left_out(scores: &Scores) {
    if scores.truth_rows == 0 {
        tracing::warn!("nobody in the truth is inside the area; check the site and the unit");
    }
    if scores.unlabelled_rows > 0 {
        tracing::warn!(
            "{} found rows are in frames with no truth, and were not scored; pass --all-frames if \
             those frames are empty",
            scores.unlabelled_rows
        );
    }
}
