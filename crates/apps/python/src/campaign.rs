//! What `pedway.cluster` needs besides the jobs.

use std::path::PathBuf;
use std::sync::Mutex;

use pedway_capture::Recording;
use pedway_jobs::Measure;
use pedway_store::Staging;
use pyo3::prelude::*;

use crate::call::{Watch, lock, long, short};
use crate::jobs::measure_job;
use crate::options::{DatasetOptions, SiteOption};

/// The hidden folder in which a campaign's results are made. One campaign at a time can hold it.
#[pyclass(frozen, module = "pedway._native")]
pub(crate) struct Workspace {
    #[pyo3(get)]
    path: PathBuf,
    staging: Mutex<Option<Staging>>,
}

#[pymethods]
impl Workspace {
    #[new]
    fn new(py: Python, out: PathBuf) -> PyResult<Self> {
        let staging = short(py, || Ok(Staging::beside(&out.join("campaign"))?))?;
        Ok(Self { path: staging.path().to_owned(), staging: Mutex::new(Some(staging)) })
    }

    /// Removes it with all that it holds.
    fn close(&self, py: Python) {
        py.detach(|| drop(lock(&self.staging).take()));
    }
}

#[pyfunction]
pub(crate) fn result_folders(
    watch: Watch,
    inputs: Vec<PathBuf>,
    out: PathBuf,
) -> PyResult<Vec<PathBuf>> {
    long(watch, Vec::new(), move |_| Ok(pedway_pipeline::result_folders(&inputs, &out)?))
}

#[pyfunction]
pub(crate) fn is_replayed(
    watch: Watch,
    recording: PathBuf,
    out: PathBuf,
    site: SiteOption,
) -> PyResult<bool> {
    let site = site.parse()?;
    long(watch, vec![recording.clone()], move |_| {
        let opened = Recording::open(&recording, site.load()?)?;
        Ok(pedway_pipeline::is_done(opened.site(), &recording, &out))
    })
}

#[pyfunction]
pub(crate) fn is_measured(watch: Watch, dataset: DatasetOptions, out: PathBuf) -> PyResult<bool> {
    let job = measure_job(dataset, out, false)?;
    long(watch, job.inputs.clone(), move |_| Ok(job.is_done()?))
}

#[pyfunction]
pub(crate) fn measure_part(
    watch: Watch,
    dataset: DatasetOptions,
    out: PathBuf,
    force: bool,
) -> PyResult<()> {
    let job = measure_job(dataset, out, force)?;
    long(watch, job.inputs.clone(), move |on_progress| {
        Ok(job.run_for_merging(on_progress).map(drop)?)
    })
}

#[pyfunction]
pub(crate) fn merge(
    watch: Watch,
    folders: Vec<PathBuf>,
    out: PathBuf,
    force: bool,
) -> PyResult<String> {
    long(watch, folders.clone(), move |on_progress| {
        Ok(Measure::merge(&folders, &out, force, on_progress)?.to_string())
    })
}
