//! Flags that several commands share.

mod cameras;
mod common;
mod dataset;
mod history;

pub(crate) use cameras::Cameras;
pub(crate) use common::{OptionalSite, SiteFlag, Threads, number_in};
pub(crate) use dataset::{ColumnsFlag, DatasetFlags};
pub(crate) use history::HistoryFlag;
