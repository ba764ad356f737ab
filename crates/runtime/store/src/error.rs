use std::io;
use std::path::PathBuf;

use pedway_core::SiteError;

use crate::layout;

/// Why a folder cannot be read, or a result cannot be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StoreError {
    /// The place belongs to a live run, whether that is running, killed or finished.
    #[error(
        "{}: belongs to the live run in {}, which not even --force replaces; choose another place",
        path.display(),
        run.display()
    )]
    LiveRun {
        /// What was to be written.
        path: PathBuf,
        /// The run's folder.
        run: PathBuf,
    },
    /// Another process is writing there.
    #[error(
        "{}: another pedway is writing it; wait for that, stop it, or choose another --out",
        .0.display()
    )]
    Locked(PathBuf),
    /// A file is in the way, and may be replaced on request.
    #[error("{} exists; choose another place, or pass --force to replace it", .0.display())]
    Exists(PathBuf),
    /// The place to write is one of the inputs, or holds one.
    #[error("{} is what is being read, or part of it; choose another place", .0.display())]
    IsInput(PathBuf),
    /// A site file that someone wrote is in the way.
    #[error("{} is another site, and would be lost; choose another place", .0.display())]
    OtherSite(PathBuf),
    /// A live run was to begin where another command's results are.
    #[error("{}: exists, and is not from `pedway run`; choose another --out", .0.display())]
    OtherResults(PathBuf),
    /// A file was given where a folder is needed.
    #[error("{}: is a file; give a folder as --out", .0.display())]
    NotAFolder(PathBuf),
    /// The folder has no journal to go on from.
    #[error("{}: holds no live run; give the --out of `pedway run`", .0.display())]
    NoLiveRun(PathBuf),
    /// The folder has no trajectories.
    #[error(
        "{}: holds no {}; give a run's folder, or name the files",
        .0.display(),
        layout::TRAJECTORIES
    )]
    NoDataset(PathBuf),
    /// A live run moved its tables while they were being read, so rows may have been missed.
    #[error("{}: its run began a new hour while it was being read; run this again", .0.display())]
    Rotated(PathBuf),
    /// The site of a period is unusable.
    #[error(transparent)]
    Site(#[from] SiteError),
    /// A file cannot be read or written. The message names it.
    #[error(transparent)]
    Io(#[from] io::Error),
}
