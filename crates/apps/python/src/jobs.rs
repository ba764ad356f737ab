//! The jobs. Each gives the text that the program would print.

use std::path::PathBuf;

use pedway_jobs::model::{site_with, sizes, splits};
use pedway_jobs::{Analyze, FitModel, Fitted, Measure, Replay, Track, describe_losses};
use pyo3::prelude::*;

use crate::arrow::Table;
use crate::call::{Watch, long};
use crate::columns::table_of_rows;
use crate::failure::Failure;
use crate::options::{
    self, DatasetOptions, ModelOptions, ReadingOptions, RefinementOptions, SiteOption, parsed,
};

#[pyfunction]
pub(crate) fn replay(
    watch: Watch,
    recording: PathBuf,
    out: PathBuf,
    site: SiteOption,
    learn_from: Vec<PathBuf>,
    threads: Option<i64>,
    force: bool,
) -> PyResult<String> {
    let inputs = learn_from.iter().chain([&recording]).cloned().collect();
    let (site, threads) = (site.parse()?, options::threads(threads)?);
    let job = Replay { recording, out, site, learn_from, threads, force };
    long(watch, inputs, move |on_progress| {
        let replayed = job.run(job.open()?, on_progress)?;
        if let Some(losses) = describe_losses(&replayed) {
            tracing::warn!("{}: lost {losses}; run.json says where", job.recording.display());
        }
        Ok(replayed.summary.to_string())
    })
}

#[pyfunction]
pub(crate) fn track(
    watch: Watch,
    detections: PathBuf,
    out: PathBuf,
    site: SiteOption,
    reading: ReadingOptions,
    learn_from: Vec<PathBuf>,
    force: bool,
) -> PyResult<String> {
    let inputs = learn_from.iter().chain([&detections]).cloned().collect();
    let (site, reading) = (site.parse()?, reading.parse()?);
    let job = Track { detections, out, site, reading, learn_from, force };
    long(watch, inputs, move |on_progress| Ok(job.run(on_progress)?.to_string()))
}

#[pyfunction]
pub(crate) fn measure(
    watch: Watch,
    dataset: DatasetOptions,
    out: PathBuf,
    force: bool,
) -> PyResult<String> {
    let job = measure_job(dataset, out, force)?;
    long(watch, job.inputs.clone(), move |on_progress| Ok(job.run(on_progress)?.to_string()))
}

pub(crate) fn measure_job(
    DatasetOptions { inputs, site, times, reading }: DatasetOptions,
    out: PathBuf,
    force: bool,
) -> Result<Measure, Failure> {
    let (site, times, reading) = (site.parse()?, times.parse()?, reading.parse()?);
    Ok(Measure { inputs, out, site, times, reading, force })
}

#[pyfunction]
pub(crate) fn analyze(
    watch: Watch,
    dataset: DatasetOptions,
    refinement: RefinementOptions,
    out: PathBuf,
    at_n: Vec<i64>,
    force: bool,
) -> PyResult<String> {
    let at_n = at_n.iter().map(|n| parsed("at_n", &n.to_string())).collect::<Result<_, _>>()?;
    let job = Analyze { selection: refinement.applied_to(dataset)?, out, at_n, force };
    let inputs = job.selection.inputs.clone();
    long(watch, inputs, move |on_progress| Ok(job.run(on_progress)?.to_string()))
}

/// Also gives the fit as JSON and as SVG, and the fitted site as TOML.
#[pyfunction]
pub(crate) fn fit(
    watch: Watch,
    dataset: DatasetOptions,
    refinement: RefinementOptions,
    out: Option<PathBuf>,
    figure: Option<PathBuf>,
    force: bool,
) -> PyResult<(String, String, String, String)> {
    let job = FitModel { selection: refinement.applied_to(dataset)?, out, figure, force };
    long(watch, job.selection.inputs.clone(), move |on_progress| {
        let Fitted { fit, site } = job.run(on_progress)?;
        let json = serde_json::to_string(&fit).map_err(Failure::new)?;
        Ok((fit.to_string(), json, fit.figure(), site.to_toml()))
    })
}

#[pyfunction]
pub(crate) fn model(
    watch: Watch,
    site: SiteOption,
    n_max: i64,
    options: ModelOptions,
) -> PyResult<Table> {
    let (site, (parameters, changes)) = (site.parse()?, options.parse()?);
    long(watch, Vec::new(), move |_| {
        let (sizes, site) = (sizes(n_max)?, site_with(&site, &parameters)?);
        table_of_rows(&match changes.is_empty() {
            true => splits(&site, sizes),
            false => changes.rows(&site, sizes)?,
        })
    })
}
