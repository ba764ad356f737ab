//! A CSV file that grows by whole lines, and is opened again after a crash or an upgrade.

use std::fs::{File, OpenOptions};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use pedway_core::limits::MAX_LINE_BYTES;

use crate::files::{cannot, if_present, invalid};

/// A table that is being appended to.
pub struct CsvFile {
    path: PathBuf,
    writer: BufWriter<File>,
    len: u64,
    /// Set if an earlier release began the file with fewer columns. New rows are cut to fit.
    old_columns: Option<usize>,
}

impl CsvFile {
    /// Refuses a file that no longer holds the `len` bytes of whole lines that were written to it.
    pub(super) fn check_length(path: &Path, len: u64) -> io::Result<()> {
        let whole = if_present(path, "read", |mut file| whole_lines_len(&mut file))?;
        let cause = format!(
            "held {len} bytes and now {whole}; put it back, or go on in a new --out folder"
        );
        if whole < len { Err(invalid(path, cause)) } else { Ok(()) }
    }

    /// Refuses a file that has rows under columns which `header` does not begin with.
    pub(super) fn check_header(path: &Path, header: &str) -> io::Result<()> {
        let whole = if_present(path, "read", |mut file| whole_lines_len(&mut file))?;
        old_columns(path, header, whole).map(drop)
    }

    /// Opens or makes the file. It keeps `keep` bytes that were [checked](Self::check_length), or
    /// else every line that is whole.
    pub(super) fn open(path: PathBuf, header: &str, keep: Option<u64>) -> io::Result<Self> {
        let opened = OpenOptions::new().read(true).append(true).create(true).open(&path);
        let mut file = opened.map_err(cannot("open", &path))?;
        let len = keep.map_or_else(|| whole_lines_len(&mut file), Ok);
        let len = len.map_err(cannot("read", &path))?;
        let old_columns = old_columns(&path, header, len)?;
        let found = first_line(&path)?;
        let is_usable = len > found.len() as u64 || (found == header && len == found.len() as u64);
        let len = if is_usable { len } else { 0 };
        file.set_len(len).map_err(cannot("write", &path))?;

        let writer = BufWriter::with_capacity(1 << 16, file);
        let mut file = Self { path, writer, len, old_columns };
        if len == 0 {
            file.write(header.as_bytes())?;
            file.flush()?;
        }
        Ok(file)
    }

    /// Deletes a file that holds no more than its header.
    pub(super) fn remove_if_empty(path: &Path) -> io::Result<()> {
        let header_len = first_line(path)?.len() as u64;
        if path.metadata().is_ok_and(|file| file.len() == header_len) {
            std::fs::remove_file(path).map_err(cannot("delete", path))?;
        }
        Ok(())
    }

    /// Adds lines, each with its line break.
    pub fn write(&mut self, lines: &[u8]) -> io::Result<()> {
        let Some(columns) = self.old_columns else { return self.write_bytes(lines) };
        for line in lines.split_inclusive(|&byte| byte == b'\n') {
            let end = separators(line).nth(columns - 1).unwrap_or(line.len() - 1);
            self.write_bytes(&[&line[..end], b"\n"].concat())?;
        }
        Ok(())
    }

    /// Hands every line so far to the system.
    pub fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(cannot("write", &self.path))
    }

    pub(super) fn len(&self) -> u64 {
        self.len
    }

    pub(super) fn has_old_columns(&self) -> bool {
        self.old_columns.is_some()
    }

    fn write_bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.len += bytes.len() as u64;
        self.writer.write_all(bytes).map_err(cannot("write", &self.path))
    }
}

/// How many columns the rows in the first `len` bytes have, if fewer than `header`.
fn old_columns(path: &Path, header: &str, len: u64) -> io::Result<Option<usize>> {
    let found = first_line(path)?;
    if len <= found.len() as u64 || found == header {
        return Ok(None);
    }
    if !header.starts_with(&found.replace('\n', ",")) {
        let cause = "has other columns than this pedway writes; move it away, or go on in a new \
                     --out folder";
        return Err(invalid(path, cause));
    }
    Ok(Some(separators(found.as_bytes()).count() + 1))
}

/// The places of the commas between cells.
fn separators(line: &[u8]) -> impl Iterator<Item = usize> {
    let mut is_quoted = false;
    line.iter().enumerate().filter_map(move |(place, &byte)| {
        is_quoted ^= byte == b'"';
        (byte == b',' && !is_quoted).then_some(place)
    })
}

/// The first line with its line break. It is empty if there is no file.
fn first_line(path: &Path) -> io::Result<String> {
    if_present(path, "read", |file| {
        let mut line = Vec::new();
        BufReader::new(file.take(MAX_LINE_BYTES as u64)).read_until(b'\n', &mut line)?;
        Ok(String::from_utf8_lossy(&line).into_owned())
    })
}

/// The last whole line. It is empty if there is none, or no file.
pub(super) fn last_line(path: &Path) -> io::Result<String> {
    if_present(path, "read", |mut file| {
        let end = whole_lines_len(&mut file)?;
        let (start, mut tail) = (end.saturating_sub(MAX_LINE_BYTES as u64), Vec::new());
        file.seek(SeekFrom::Start(start))?;
        file.take(end - start).read_to_end(&mut tail)?;
        Ok(String::from_utf8_lossy(&tail).lines().next_back().unwrap_or_default().to_owned())
    })
}

/// Where the last line break is. A power cut may leave any amount of zeros after it.
fn whole_lines_len(file: &mut File) -> io::Result<u64> {
    let (mut end, mut block) = (file.metadata()?.len(), Vec::new());
    while end > 0 {
        let start = end.saturating_sub(MAX_LINE_BYTES as u64);
        block.resize((end - start) as usize, 0);
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(&mut block)?;
        if let Some(last) = block.iter().rposition(|&byte| byte == b'\n') {
            return Ok(start + last as u64 + 1);
        }
        end = start;
    }
    Ok(0)
}
