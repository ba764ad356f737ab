//! File operations that survive a power cut, and whose errors name the file.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use pedway_core::Timestamp;

#[derive(Debug, thiserror::Error)]
#[error("{}: cannot {action}: {source}", path.display())]
struct FileError {
    path: PathBuf,
    action: &'static str,
    source: io::Error,
}

/// Puts the path and what was tried into an error, and keeps its kind.
pub fn cannot(action: &'static str, path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |source| io::Error::new(source.kind(), FileError { path: path.to_owned(), action, source })
}

/// Takes apart an error that [`cannot`] made, or gives back any other.
pub fn path_and_cause(error: io::Error) -> io::Result<(PathBuf, io::Error)> {
    error.downcast().map(|FileError { path, source, .. }| (path, source))
}

/// An error about the content of the file at `path`.
pub(crate) fn invalid(path: &Path, cause: impl std::fmt::Display) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, format!("{}: {cause}", path.display()))
}

/// Spells `time` as a file name that sorts: `2019-11-09T180048.264568`.
pub fn time_as_name(time: Timestamp) -> String {
    time.to_string().replace(' ', "T").replace(':', "")
}

/// The files in `folder` that end in `.extension`, by name. A missing folder has none.
pub fn list(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    paths
}

/// The number that is a file's name, less its extension.
pub(crate) fn number_of(path: &Path) -> Option<u64> {
    path.file_stem()?.to_str()?.parse().ok()
}

/// Makes `folder` and those above it.
pub fn make_folder(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder).map_err(cannot("make the folder", folder))
}

/// Writes a file so that it is whole, old or new, after any failure.
pub fn replace(path: &Path, content: impl AsRef<[u8]>) -> io::Result<()> {
    let draft = path.with_added_extension("unfinished");
    let written = fs::write(&draft, content).map_err(cannot("write", path));
    written.and_then(|()| move_into_place(&draft, path)).inspect_err(|_| {
        fs::remove_file(&draft).ok();
    })?;
    sync(folder_of(path))
}

/// Renames `draft` once it is on the disk, since a power cut could otherwise leave an empty file.
pub(crate) fn move_into_place(draft: &Path, path: &Path) -> io::Result<()> {
    sync(draft)?;
    fs::rename(draft, path).map_err(cannot("write", path))
}

/// Creates `path` with its first bytes already in it, and leaves it open for more.
pub(crate) fn create_with(path: &Path, first_bytes: &[u8]) -> io::Result<File> {
    let draft = path.with_file_name("draft");
    let mut file = File::create(&draft).map_err(cannot("create", &draft))?;
    let written = file.write_all(first_bytes).and_then(|()| fs::rename(&draft, path));
    written.map(|()| file).map_err(cannot("write", path))
}

/// Waits until a file or a folder is on the disk. One that is gone needs no waiting.
pub(crate) fn sync(path: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match if_present(path, "sync", |file| file.sync_all()) {
        // Some network file systems cannot sync a folder.
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            if path.is_dir() {
                Ok(())
            } else {
                Err(error)
            }
        }
        outcome => outcome,
    }
}

/// What `act` makes of the file at `path`, or the default if there is no such file.
pub(crate) fn if_present<T: Default>(
    path: &Path,
    action: &'static str,
    act: impl FnOnce(File) -> io::Result<T>,
) -> io::Result<T> {
    match File::open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(T::default()),
        file => file.and_then(act).map_err(cannot(action, path)),
    }
}

/// The folder that holds `file`, which is `.` for a bare name.
pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
