//! The folder of a live run: locked by one process, appended to, and rotated every hour.

mod backlog;
mod csv_file;
mod folder;
mod rotation;
mod sync;

pub use backlog::BacklogFiles;
pub use csv_file::CsvFile;
pub use folder::LiveFolder;
pub use rotation::{Position, RotatingTables};
pub use sync::SyncThread;
