//! Where the lines of a run's tables go.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use pedway_core::Timestamp;

use crate::files::cannot;

/// Rows come at about 4 kB a frame, so this makes a system call every couple of seconds of input.
const BUFFER_BYTES: usize = 1 << 18;

/// One CSV table of a run.
#[derive(Clone, Debug, PartialEq)]
pub struct Schema {
    /// The table's name in the folder.
    pub file_name: &'static str,
    /// The first line, with its line break.
    pub header: String,
}

/// Takes whole CSV lines for tables that it knows by their place in a list of [`Schema`]s.
pub trait TableWriter {
    /// Announces the frame whose lines follow. Every frame is announced, in order.
    fn begin_frame(&mut self, _frame: u64, _time: Timestamp) -> io::Result<()> {
        Ok(())
    }

    /// Adds lines, each with its line break, to one table.
    fn append(&mut self, table: usize, lines: &[u8]) -> io::Result<()>;

    /// Hands every line so far to the system.
    fn flush(&mut self) -> io::Result<()>;
}

/// One plain file for each table.
pub struct TableFiles(Vec<(PathBuf, BufWriter<File>)>);

impl TableFiles {
    /// Creates the files in `folder`, replacing any that are there.
    pub fn create(folder: &Path, schemas: &[Schema]) -> io::Result<Self> {
        let mut files = Self(Vec::new());
        for (table, schema) in schemas.iter().enumerate() {
            let path = folder.join(schema.file_name);
            let file = File::create(&path).map_err(cannot("create", &path))?;
            files.0.push((path, BufWriter::with_capacity(BUFFER_BYTES, file)));
            files.append(table, schema.header.as_bytes())?;
        }
        Ok(files)
    }
}

impl TableWriter for TableFiles {
    fn append(&mut self, table: usize, lines: &[u8]) -> io::Result<()> {
        let (path, file) = &mut self.0[table];
        file.write_all(lines).map_err(cannot("write", path))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.iter_mut().try_for_each(|(path, file)| file.flush().map_err(cannot("write", path)))
    }
}
