//! Small file operations whose errors name the file.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use pedway_core::Timestamp;
use pedway_core::limits::MAX_LINE_BYTES;

/// Puts the path into an error, and keeps its kind.
pub(crate) fn at(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |cause| io::Error::new(cause.kind(), format!("{}: {cause}", path.display()))
}

/// `time` as a file name that sorts: `2019-11-09T180048.264568`.
pub(crate) fn stamp(time: Timestamp) -> String {
    time.to_string().replace(' ', "T").replace(':', "")
}

/// The files in `folder` that end in `.extension`, by name. None if it does not exist.
pub(crate) fn list(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    paths
}

/// Replaces a file so that it is whole, old or new, even after a power cut.
pub(crate) fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    let draft = path.with_added_extension("unfinished");
    let mut file = File::create(&draft).map_err(at(&draft))?;
    file.write_all(content).and_then(|()| file.sync_data()).map_err(at(&draft))?;
    fs::rename(&draft, path).map_err(at(path))?;
    path.parent().map_or(Ok(()), sync)
}

/// Waits until a file or a folder is on the disk. One that is gone needs no waiting.
pub(crate) fn sync(path: &Path) -> io::Result<()> {
    if_present(path, |file| file.sync_all())
}

/// What `act` makes of the file at `path`, or the default if there is no such file.
fn if_present<T: Default>(path: &Path, act: impl FnOnce(File) -> io::Result<T>) -> io::Result<T> {
    match File::open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(T::default()),
        file => file.and_then(act).map_err(at(path)),
    }
}

/// The free and the total bytes of the disk that holds `path`.
pub(crate) fn disk_space(path: &Path) -> io::Result<(u64, u64)> {
    let disk = rustix::fs::statvfs(path).map_err(|cause| at(path)(cause.into()))?;
    Ok((disk.f_bavail.saturating_mul(disk.f_frsize), disk.f_blocks.saturating_mul(disk.f_frsize)))
}

/// A CSV file that grows by whole lines.
pub(crate) struct CsvFile {
    path: PathBuf,
    writer: BufWriter<File>,
    len: u64,
}

impl CsvFile {
    /// Refuses a file that no longer holds the `len` bytes of whole lines that were written to it.
    pub(crate) fn check(path: &Path, len: u64) -> io::Result<()> {
        let whole = if_present(path, |mut file| whole_lines_len(&mut file))?;
        let cause = format!(
            "held {len} bytes and now {whole}; put it back, or go on in a new --out folder"
        );
        if whole < len { Err(at(path)(io::Error::other(cause))) } else { Ok(()) }
    }

    /// Opens or makes the file. It keeps `keep` bytes that were [checked](Self::check), or
    /// else every line that is whole.
    pub(crate) fn open(path: PathBuf, header: &str, keep: Option<u64>) -> io::Result<Self> {
        let open = || {
            let mut file = OpenOptions::new().read(true).append(true).create(true).open(&path)?;
            let len = keep.map_or_else(|| whole_lines_len(&mut file), Ok)?;
            file.set_len(len)?;
            Ok((BufWriter::with_capacity(1 << 16, file), len))
        };
        let (writer, len) = open().map_err(at(&path))?;
        let mut file = Self { path, writer, len };
        if len == 0 {
            file.write(header.as_bytes())?;
            file.flush()?;
        }
        Ok(file)
    }

    pub(crate) fn write(&mut self, lines: &[u8]) -> io::Result<()> {
        self.len += lines.len() as u64;
        self.writer.write_all(lines).map_err(at(&self.path))
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(at(&self.path))
    }

    pub(crate) fn len(&self) -> u64 {
        self.len
    }
}

/// The last whole line of a file. Empty if there is none, or no file.
pub(crate) fn last_line(path: &Path) -> io::Result<String> {
    if_present(path, |mut file| {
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
