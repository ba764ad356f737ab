//! The pipeline for frames that Python pushes.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use arrow_array::{ArrayRef, Float64Array, Int64Array, LargeStringArray};
use pedway_capture::{EncodedFrame, EncodedSet};
use pedway_core::{DepthImage, Site};
use pedway_jobs::{learn_routes, warn_of_doubts};
use pedway_pipeline::downstream::{LiveFrame, LivePerson};
use pedway_store::claim;
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use crate::arrow::Table;
use crate::call::{Watch, lock, long, short};
use crate::failure::Failure;

/// By name: the people on each route, those that the model expects there, and those in each zone.
type Counts = (Vec<(String, usize)>, Vec<(String, f64)>, Vec<(String, usize)>);

#[pyclass(frozen, module = "pedway._native")]
pub(crate) struct Stream {
    site: Site,
    /// It is taken at the finish.
    stream: Mutex<Option<pedway_pipeline::Stream>>,
}

#[pymethods]
impl Stream {
    #[new]
    fn new(
        watch: Watch,
        site: String,
        out: Option<PathBuf>,
        learn_from: Vec<PathBuf>,
        force: bool,
    ) -> PyResult<Self> {
        long(watch, learn_from.clone(), move |_| {
            let site = Site::parse(&site, "the site").inspect(warn_of_doubts)?;
            let history = learn_routes(&site, &learn_from)?;
            out.iter().try_for_each(|out| claim::dataset(&site, &[""; 0], out, force))?;
            let stream = pedway_pipeline::Stream::new(&site, &history, out.as_deref())?;
            Ok(Self { site, stream: Mutex::new(Some(stream)) })
        })
    }

    /// Takes an image or `None` for each camera. Gives the people, the counts, and the totals as JSON.
    fn push(
        &self,
        py: Python,
        index: u64,
        time_micros: i64,
        images: Vec<Option<PyBuffer<u16>>>,
    ) -> PyResult<(Table, Counts, String)> {
        // The pixels are copied, as Python may change them while the stages work.
        let frames = images.iter().map(|it| it.as_ref().map(|it| copied(py, it)).transpose());
        let time = pedway_core::Timestamp::from_micros(time_micros);
        let set = EncodedSet { index, time, frames: frames.collect::<PyResult<_>>()? };
        short(py, || {
            let mut stream = lock(&self.stream);
            let live = stream.as_mut().ok_or_else(finished)?.push(set)?;
            let totals = serde_json::to_string(&*live.totals).map_err(Failure::new)?;
            Ok((people(&self.site, &live.people)?, counts(&self.site, live), totals))
        })
    }

    /// Gives the text that the program would print.
    fn finish(&self, watch: Watch) -> PyResult<String> {
        let stream = watch.py().detach(|| lock(&self.stream).take()).ok_or_else(finished)?;
        long(watch, Vec::new(), |_| Ok(stream.finish()?.to_string()))
    }
}

fn finished() -> Failure {
    Failure::new("this pipeline has finished; make a new one")
}

fn copied(py: Python, pixels: &PyBuffer<u16>) -> PyResult<EncodedFrame> {
    let image = match *pixels.shape() {
        [height, width] => DepthImage::from_pixels(width, height, pixels.to_vec(py)?),
        _ => None,
    };
    Ok(image.ok_or_else(|| Failure::bad_value("a depth image must have two axes"))?.into())
}

fn people(site: &Site, people: &[LivePerson]) -> Result<Table, Failure> {
    let numbers = |of: fn(&LivePerson) -> f64| -> ArrayRef {
        Arc::new(Float64Array::from_iter_values(people.iter().map(of)))
    };
    let ids = Int64Array::from_iter_values(people.iter().map(|it| it.id.cast_signed()));
    let routes = people.iter().map(|it| it.route.map(|route| &site.routes[route].name));
    let columns = [
        ("tracked_object", Arc::new(ids) as ArrayRef),
        ("x", numbers(|it| it.x_m)),
        ("y", numbers(|it| it.y_m)),
        ("vx", numbers(|it| it.vx_mps)),
        ("vy", numbers(|it| it.vy_mps)),
        ("height", numbers(|it| it.height_m)),
        ("route", Arc::new(LargeStringArray::from_iter(routes))),
        ("probability", numbers(|it| it.probability)),
    ];
    Table::new(columns)
}

fn counts(site: &Site, live: &LiveFrame) -> Counts {
    let routes = || site.routes.iter().map(|route| route.name.clone());
    let expected = routes().zip(&live.expected).filter_map(|(name, it)| Some((name, (*it)?.mean)));
    let zones = site.zones.iter().zip(&live.zones).map(|(zone, it)| (zone.name.clone(), it.n));
    (routes().zip(live.route_counts.iter().copied()).collect(), expected.collect(), zones.collect())
}
