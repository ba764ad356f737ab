use std::ops::RangeInclusive;
use std::path::PathBuf;

use pedway_analysis::AnalysisError;
use pedway_capture::CaptureError;
use pedway_core::SiteError;
use pedway_dataset::DatasetError;
use pedway_measure::MeasureError;
use pedway_pipeline::PipelineError;
use pedway_store::StoreError;

/// Why a job cannot be done.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum JobError {
    /// An option is out of range, or does not go with another.
    #[error("{0}")]
    Usage(String),
    /// Routes cannot be learnt from a file.
    #[error("--learn-from takes no flags for its file, so give any to `pedway convert` first")]
    History(#[source] Box<PipelineError>),
    /// A site file was edited while the job worked from it.
    #[error("{}: has changed meanwhile; run this again", .0.display())]
    SiteChanged(PathBuf),
    /// The site cannot be used.
    #[error(transparent)]
    Site(#[from] SiteError),
    /// A recording cannot be read.
    #[error(transparent)]
    Capture(#[from] CaptureError),
    /// Trajectories cannot be read.
    #[error(transparent)]
    Dataset(#[from] DatasetError),
    /// A stage failed.
    #[error(transparent)]
    Pipeline(#[from] PipelineError),
    /// A measurement failed.
    #[error(transparent)]
    Measure(#[from] MeasureError),
    /// An analysis or a fit failed.
    #[error(transparent)]
    Analysis(#[from] AnalysisError),
    /// A result cannot be written where it is to go.
    #[error(transparent)]
    Store(#[from] StoreError),
}

impl JobError {
    /// Whether earlier results are in the way, which `force` would replace.
    pub fn is_in_the_way(&self) -> bool {
        matches!(
            self,
            Self::Store(StoreError::Exists(_))
                | Self::Measure(MeasureError::Store(StoreError::Exists(_)))
        )
    }
}

impl From<std::io::Error> for JobError {
    fn from(error: std::io::Error) -> Self {
        Self::Store(error.into())
    }
}

pub(crate) fn usage(message: impl ToString) -> JobError {
    JobError::Usage(message.to_string())
}

pub(crate) fn require_in<T: PartialOrd + std::fmt::Display>(
    flag: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<(), JobError> {
    let (least, most) = (range.start(), range.end());
    match range.contains(&value) {
        true => Ok(()),
        false => Err(usage(format!("{flag} is {value}; give a number from {least} to {most}"))),
    }
}
