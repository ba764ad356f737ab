//! Things that happen in a run. Each goes to the log, `events.csv`, the API and the dashboard.

use pedway_core::Timestamp;
use serde::Serialize;
use tracing::Level;

/// A frame set's number and time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct FrameTime {
    pub(crate) time: Timestamp,
    pub(crate) frame: u64,
}

/// One row of `events.csv`.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Event {
    #[serde(flatten)]
    pub(crate) at: FrameTime,
    #[serde(rename = "event")]
    pub(crate) kind: &'static str,
    /// The camera or the alert, or nothing.
    pub(crate) subject: String,
    pub(crate) message: String,
    #[serde(skip)]
    level: Option<Level>,
}

impl FrameTime {
    pub(crate) fn info(self, kind: &'static str, subject: &str, message: String) -> Event {
        Event { at: self, kind, subject: subject.to_owned(), message, level: Some(Level::INFO) }
    }

    pub(crate) fn warning(self, kind: &'static str, subject: &str, message: String) -> Event {
        Event { level: Some(Level::WARN), ..self.info(kind, subject, message) }
    }

    /// An event that a stage has already put in the log.
    pub(crate) fn logged(self, kind: &'static str, subject: &str, message: String) -> Event {
        Event { level: None, ..self.info(kind, subject, message) }
    }
}

impl Event {
    pub(crate) const HEADER: &str = "time,frame,event,subject,message\n";

    pub(crate) fn to_row(&self) -> String {
        let Self { at: FrameTime { time, frame }, kind, .. } = self;
        let [subject, message] =
            [&self.subject, &self.message].map(|it| pedway_table::text_cell(it));
        format!("{time},{frame},{kind},{subject},{message}\n")
    }

    pub(crate) fn log(&self) {
        match self.level {
            Some(Level::WARN) => tracing::warn!("{}", self.message),
            Some(_) => tracing::info!("{}", self.message),
            None => {}
        }
    }
}
