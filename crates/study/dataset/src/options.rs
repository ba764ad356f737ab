//! What a reader must be told: the format, and whatever the file leaves out.

use std::path::Path;
use std::str::FromStr;

use crate::{DatasetError, DatasetErrorKind};

/// A way of storing trajectories.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `.csv` or `.tsv`: ours, the published Glow dataset, or truth as `frame,id,x,y`.
    Csv,
    /// `.parquet`, with the same columns.
    Parquet,
    /// `.txt`, as PeTrack writes and PedPy reads.
    PeTrack,
}

impl Format {
    /// The format that the extension of `path` names, in any letter case.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "csv" | "tsv" => Some(Self::Csv),
            "parquet" => Some(Self::Parquet),
            "txt" => Some(Self::PeTrack),
            _ => None,
        }
    }

    pub(crate) fn required(path: &Path) -> Result<Self, DatasetError> {
        Self::of(path).ok_or_else(|| {
            let cause = "is not a kind of file that is written; end it in .csv, .parquet or .txt";
            DatasetError::of_kind(DatasetErrorKind::UnknownFormat, path, cause)
        })
    }
}

/// A unit of length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// `m`.
    Metres,
    /// `cm`.
    Centimetres,
    /// `mm`.
    Millimetres,
    /// `ft`.
    Feet,
}

impl Unit {
    pub(crate) fn per_metre(self) -> f64 {
        match self {
            Self::Metres => 1.0,
            Self::Centimetres => 100.0,
            Self::Millimetres => 1000.0,
            Self::Feet => 1.0 / 0.3048,
        }
    }
}

impl FromStr for Unit {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        match word.to_lowercase().replace("meter", "metre").replace("metres", "metre").as_str() {
            "m" | "metre" => Ok(Self::Metres),
            "cm" | "centimetre" => Ok(Self::Centimetres),
            "mm" | "millimetre" => Ok(Self::Millimetres),
            "ft" | "feet" => Ok(Self::Feet),
            _ => Err(format!("{word:?} is not m, cm or mm")),
        }
    }
}

/// What to take where a file is silent. A value that the file contradicts is an error.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ReadOptions {
    /// The unit of lengths. CSV and Parquet default to metres; PeTrack text has no default.
    pub unit: Option<Unit>,
    /// Frames a second, for a file with frame numbers and no times.
    pub fps: Option<f64>,
}
