//! `pedway._native`, the extension module of the Python package.
//!
//! It is private to the package, whose typed surface is in `../python/pedway`. `_native.pyi` there
//! describes what is here.

mod arrow;
mod call;
mod campaign;
mod columns;
mod failure;
mod jobs;
mod log;
mod options;
mod prefault;
mod recording;
mod site;
mod stream;
mod tables;

#[pyo3::pymodule(name = "_native")]
mod native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::arrow::Table;
    #[pymodule_export]
    use crate::campaign::{
        Workspace, is_measured, is_replayed, measure_part, merge, result_folders,
    };
    #[pymodule_export]
    use crate::jobs::{analyze, fit, measure, model, replay, track};
    #[pymodule_export]
    use crate::recording::RecordingReader;
    #[pymodule_export]
    use crate::site::{glow_site, load_site, parse_site, site_beside, site_of_json};
    #[pymodule_export]
    use crate::stream::Stream;
    #[pymodule_export]
    use crate::tables::{read_table, read_trajectories};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Is the `pedway` command.
    #[pyfunction]
    fn main(py: Python, own_arguments: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| pedway_cli::main(own_arguments, arguments))
    }
}
