//! Telling what kind of file it is by its first bytes, and opening it as that.

use std::fmt::Display;
use std::fs::File;
use std::io::{Cursor, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use crate::field::Content;
use crate::jupedsim::JuPedSimFile;
use crate::metadata::Metadata;
use crate::parquet::ParquetFile;
use crate::resample::Resampled;
use crate::text::TextFile;
use crate::{DatasetError, DatasetErrorKind, Format, Input};

/// Prints a file of the Jülich archive as CSV, given h5py and pandas.
const HDF5_TO_CSV: &str = "import sys, h5py, pandas; t = h5py.File(sys.argv[1])['trajectory']; \
    print('# framerate:', t.attrs['fps']); pandas.DataFrame(t[:]).to_csv(sys.stdout, index=False)";

/// Where the rows of a [`Reader`](crate::Reader) come from.
pub(crate) enum Source {
    Text(Box<TextFile>),
    Parquet(Box<ParquetFile>),
    JuPedSim(Box<JuPedSimFile>),
    Resampled(Box<Resampled>),
}

impl Source {
    /// Text is read once from start to end, so it may come through a pipe.
    pub(crate) fn open(input: Input, content: Content) -> Result<(Self, Metadata), DatasetError> {
        let (path, mut start) = (input.path, Vec::new());
        let unreadable = |cause| DatasetError::unreadable(path, cause);
        let refuse = |cause| DatasetError::of_kind(DatasetErrorKind::UnknownFormat, path, cause);
        let mut file = File::open(path).map_err(unreadable)?;
        file.by_ref().take(16).read_to_end(&mut start).map_err(unreadable)?;

        if start.starts_with(b"PAR1") || Format::of(path) == Some(Format::Parquet) {
            let (file, stated) = ParquetFile::open(file, input, content)?;
            return Ok((Self::Parquet(Box::new(file)), stated));
        }
        match &start[..] {
            pedway_sqlite::MAGIC => {
                let (file, stated) = JuPedSimFile::open(file, input, content)?;
                Ok((Self::JuPedSim(Box::new(file)), stated))
            }
            [0x89, b'H', b'D', b'F', ..] => Err(refuse(hdf5_advice(path))),
            [0x89, b'M', b'C', b'A', b'P', ..] | [b'#', b'R', b'O', b'S', b'B', b'A', b'G', ..] => {
                Err(refuse(
                    "is a recording; for the trajectories in it, use `pedway replay`".into(),
                ))
            }
            [0x28, 0xB5, 0x2F, 0xFD, ..]
            | [0xFD, b'7', b'z', ..]
            | [b'B', b'Z', b'h', _, b'1', ..] => {
                Err(refuse("is compressed, and not with gzip; unpack it".into()))
            }
            [0x1F, 0x8B, ..] => {
                let text = MultiGzDecoder::new(Cursor::new(start).chain(file));
                let (source, stated) = Self::of_text(text, input, content)?;
                Ok((source, Metadata { is_one_line_header: false, ..stated }))
            }
            _ => Self::of_text(Cursor::new(start).chain(file), input, content),
        }
    }

    pub(crate) fn of_text(
        text: impl Read + Send + 'static,
        input: Input,
        content: Content,
    ) -> Result<(Self, Metadata), DatasetError> {
        let path = input.path;
        let is_gzip = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("gz"));
        let format = Format::of(&if is_gzip { path.with_extension("") } else { path.to_owned() });
        let is_petrack = format == Some(Format::PeTrack) && content != Content::Detections;
        let (file, stated) = TextFile::open(text, input, is_petrack, content)?;
        Ok((Self::Text(Box::new(file)), stated))
    }

    pub(crate) fn row_error(&self, cause: impl Display) -> DatasetError {
        match self {
            Self::Text(file) => file.row_error(cause),
            Self::Parquet(file) => file.row_error(cause),
            Self::JuPedSim(file) => file.row_error(cause),
            Self::Resampled(rows) => rows.error(cause),
        }
    }
}

fn hdf5_advice(path: &Path) -> String {
    let quoted = |path: &Path| format!("'{}'", path.display().to_string().replace('\'', r"'\''"));
    let [from, to] = [path, &path.with_added_extension("csv")].map(quoted);
    format!(
        "is HDF5, which pedway does not read; for a file of the Jülich archive, `pip install h5py \
         pandas`, and make a CSV file of it with:\npython3 -c \"{HDF5_TO_CSV}\" {from} > {to}"
    )
}
