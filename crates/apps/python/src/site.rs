//! Sites, which Python holds as their TOML with every default spelt out.

use std::path::PathBuf;

use pedway_core::{Site, SiteError};
use pyo3::prelude::*;

use crate::call::short;
use crate::failure::Failure;

#[pyfunction]
pub(crate) fn glow_site() -> String {
    Site::glow().to_toml()
}

#[pyfunction]
pub(crate) fn load_site(py: Python, file: PathBuf) -> PyResult<String> {
    short(py, || spelt_out(Site::load(&file)?))
}

#[pyfunction]
pub(crate) fn parse_site(py: Python, toml: &str) -> PyResult<String> {
    short(py, || spelt_out(Site::parse(toml, "the site")?))
}

#[pyfunction]
pub(crate) fn site_of_json(py: Python, json: &str) -> PyResult<String> {
    short(py, || {
        let keys: toml::Table = serde_json::from_str(json).map_err(Failure::bad_value)?;
        let mut parsed = Site::parse(&keys.to_string(), "the site");
        if let Err(SiteError::Invalid { line, .. }) = &mut parsed {
            // The user has never seen the text whose line this is.
            *line = None;
        }
        spelt_out(parsed?)
    })
}

#[pyfunction]
pub(crate) fn site_beside(input: PathBuf) -> Option<PathBuf> {
    pedway_store::site_beside(&input)
}

/// The site may go to another process or folder, from where it must still find its weights.
fn spelt_out(mut site: Site) -> Result<String, Failure> {
    site.detect.weights = site.detect.weights.take().map(std::path::absolute).transpose()?;
    Ok(site.to_toml())
}
