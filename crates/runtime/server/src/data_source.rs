//! What the server asks its owner for.

use crate::{Answer, Question};

/// A text that the server shows. All are JSON but the metrics.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Document {
    /// The site's layout, at `/api/site`.
    Site,
    /// The present counts, at `/api/occupancy`.
    Occupancy,
    /// The recent counts, at `/api/history`.
    History,
    /// The alerts, at `/api/alerts`.
    Alerts,
    /// The state of the cameras and the service, at `/api/health`.
    Health,
    /// The metrics in Prometheus's text format, at `/metrics`.
    Metrics,
}

/// A JSON text of the counts at every route, line and zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tally {
    /// The counts of the newest frame, at `/api/counts`.
    Now,
    /// The totals of the whole run, at `/api/totals`.
    Totals,
}

/// Provides what the server shows. Each call should be quick, as all clients share one thread.
pub trait DataSource: Send + Sync + 'static {
    /// The text as it is now. An `Err` is sent too, with the status 503.
    fn document(&self, which: Document) -> Result<String, String>;

    /// The counts as they are now. With `None` the status is 503.
    fn tally(&self, _which: Tally) -> Option<String> {
        None
    }

    /// The answer to a request with a query or a body. It is asked on another thread, and so may take
    /// its time. With `None` the status is 404.
    fn answer(&self, _question: &Question) -> Option<Answer> {
        None
    }

    /// The newest height map, once there is one.
    fn height_map(&self) -> Option<HeightPicture>;
}

/// Heights in centimetres, row by row from the least y, each row from the least x.
#[derive(Clone, Debug, Default)]
pub struct HeightPicture {
    /// The frame set that it shows.
    pub frame: u64,
    /// The number of cells in a row.
    pub columns: usize,
    /// The height of each cell, which is 0 where there is only floor or scenery.
    pub heights_cm: Vec<u8>,
    /// The outer edges: least x, least y, greatest x, greatest y.
    pub extent_m: [f64; 4],
}
