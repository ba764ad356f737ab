//! The one owner of a run's folder.
//!
//! [`layout`] names what is in the folder, and [`RunFolder`] reads it whole. The rest is for the
//! crates that write: finished results appear all at once, a live run appends to tables that
//! rotate, and nothing else may write where a live run does.
//!
//! ```
//! use pedway_store::{RunFolder, layout};
//!
//! let out = tempfile::tempdir()?;
//! let hour = out.path().join("hours/2019-11-09T180000");
//! std::fs::create_dir_all(&hour)?;
//! for folder in [&hour, out.path()] {
//!     std::fs::write(folder.join(layout::TRAJECTORIES), "time,tracked_object,x,y\n")?;
//! }
//!
//! let files = RunFolder::open(out.path())?.files(layout::TRAJECTORIES);
//! assert_eq!(files, [hour.join("trajectories.csv"), out.path().join("trajectories.csv")]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[doc(hidden)]
pub mod claim;
mod error;
#[doc(hidden)]
pub mod files;
pub mod layout;
#[doc(hidden)]
pub mod live;
mod read;
mod staging;
mod status;
mod tables;

pub use error::StoreError;
pub use read::{Period, RunFolder, holds_site, site_beside};
#[doc(hidden)]
pub use staging::{Staging, publish_files};
pub use status::{RunState, RunStatus};
#[doc(hidden)]
pub use tables::{Schema, TableFiles, TableWriter};
