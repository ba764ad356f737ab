//! Requests that take a query or a body, and whose answers may take a while.

/// What such a request asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Endpoint {
    /// `GET /api/totals` with a range or a step.
    Totals,
    /// `GET /api/totals.csv`.
    TotalsCsv,
    /// `GET /api/events`.
    Events,
    /// `GET /api/heat`.
    Heat,
    /// `GET /api/report.html`.
    Report,
    /// `GET /api/edit`, with the editing token.
    Shapes,
    /// `POST /api/edit/preview`, with the editing token.
    Preview,
    /// `POST /api/edit`, with the editing token.
    Save,
}

/// One request that has passed the checks of access.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Question {
    /// What it asks for.
    pub endpoint: Endpoint,
    /// The keys and values of its query, decoded.
    pub query: Vec<(String, String)>,
    /// Its body, of at most a megabyte.
    pub body: Vec<u8>,
}

/// The answer to a [`Question`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Answer {
    /// A JSON text.
    Json(String),
    /// A file for the browser to save.
    Download {
        /// Its name, which no user chose.
        name: &'static str,
        /// Its media type.
        kind: &'static str,
        /// Its content.
        text: String,
    },
    /// An HTTP status, and the cause with its remedy.
    Refusal(u16, String),
}
