//! From any format to any other.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use pedway_store::Staging;
use pedway_table::{push_decimal, push_integer};

use crate::parquet::ParquetWriter;
use crate::{CSV_HEADER, Completed, DatasetError, Format, Input, ReadOptions, Row};

/// Writes the trajectories of `input` to `output`, each in the format that its extension names,
/// and returns the number of rows. `input` may also be a run's folder. `output` is replaced only
/// once the whole of it is written, and never if it belongs to a live run.
///
/// CSV and Parquet get all of our columns: frame numbers are counted from times, times from frame
/// numbers, and positions are smoothed, where the input lacks these.
pub fn convert(input: &Path, output: &Path, options: ReadOptions) -> Result<u64, DatasetError> {
    convert_input(Input::new(input, options), output)
}

/// As [`convert`], for an [`Input`].
pub fn convert_input(input: Input, output: &Path) -> Result<u64, DatasetError> {
    let format = Format::required(output)?;
    let dataset = Completed::open(input)?;
    let unwritable = |cause| DatasetError::unwritable(output, cause);

    let staging = Staging::beside(output)?;
    let file = File::create(staging.draft_of(output)).map_err(unwritable)?;
    let writer = match format {
        Format::Csv if output.extension().is_some_and(|e| e.eq_ignore_ascii_case("tsv")) => {
            return Err(DatasetError::in_file(output, "is read but not written; end it in .csv"));
        }
        Format::Csv => Writer::text(file, CSV_HEADER, |row, line| row.push_csv(line)),
        Format::Parquet => ParquetWriter::new(file).map(|w| Writer::Parquet(Box::new(w))),
        // PedPy finds units by substring, so the header holds no other words.
        Format::PeTrack => {
            let header = format!("# framerate: {} fps\n# id frame x/m y/m z/m", dataset.fps()?);
            Writer::text(file, &header, push_petrack)
        }
    };
    let mut writer = writer.map_err(unwritable)?;

    let (mut rows, mut failure) = (0, None);
    let read = dataset.visit(|row| {
        rows += 1;
        writer.write(row).map_err(|cause| failure.insert(cause).to_string())
    });
    failure.map_or(read, |cause| Err(unwritable(cause)))?;
    writer.finish().map_err(unwritable)?;
    staging.publish(output.file_name())?;
    Ok(rows)
}

type PushRow = fn(&Row, &mut Vec<u8>);

enum Writer {
    Text { file: BufWriter<File>, push: PushRow, line: Vec<u8> },
    Parquet(Box<ParquetWriter>),
}

impl Writer {
    fn text(file: File, header: &str, push: PushRow) -> io::Result<Self> {
        let mut file = BufWriter::new(file);
        writeln!(file, "{header}")?;
        Ok(Self::Text { file, push, line: Vec::new() })
    }

    fn write(&mut self, row: &Row) -> io::Result<()> {
        match self {
            Self::Text { file, push, line } => {
                line.clear();
                push(row, line);
                file.write_all(line)
            }
            Self::Parquet(writer) => writer.write(row),
        }
    }

    fn finish(self) -> io::Result<()> {
        match self {
            Self::Text { mut file, .. } => file.flush(),
            Self::Parquet(writer) => writer.finish(),
        }
    }
}

fn push_petrack(row: &Row, line: &mut Vec<u8>) {
    push_integer(line, row.id);
    line.push(b' ');
    push_integer(line, row.frame.unwrap_or(0));
    for value in [row.position_m[0], row.position_m[1], row.height_m.unwrap_or(0.0)] {
        line.push(b' ');
        push_decimal(line, value);
    }
    line.push(b'\n');
}
