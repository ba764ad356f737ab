//! Things that happen in a run. Each goes to the log, `events.csv`, the API and the dashboard.

use pedway_core::Timestamp;
use serde::{Serialize, Serializer};
use tracing::Level;

/// A frame set's number and time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Moment {
    #[serde(serialize_with = "as_text")]
    pub(crate) time: Timestamp,
    pub(crate) frame: u64,
}

/// One row of `events.csv`.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Notice {
    #[serde(flatten)]
    pub(crate) at: Moment,
    pub(crate) event: &'static str,
    /// The camera or the alert, or nothing.
    pub(crate) subject: String,
    pub(crate) message: String,
    #[serde(skip)]
    level: Option<Level>,
}

impl Moment {
    pub(crate) fn news(self, event: &'static str, subject: &str, message: String) -> Notice {
        Notice { at: self, event, subject: subject.to_owned(), message, level: Some(Level::INFO) }
    }

    pub(crate) fn trouble(self, event: &'static str, subject: &str, message: String) -> Notice {
        Notice { level: Some(Level::WARN), ..self.news(event, subject, message) }
    }

    /// For what a stage has put in the log itself.
    pub(crate) fn logged(self, event: &'static str, subject: &str, message: String) -> Notice {
        Notice { level: None, ..self.news(event, subject, message) }
    }
}

impl Notice {
    pub(crate) const FILE: &str = "events.csv";
    pub(crate) const HEADER: &str = "time,frame,event,subject,message\n";

    pub(crate) fn to_row(&self) -> String {
        let Self { at: Moment { time, frame }, event, .. } = self;
        let [subject, message] =
            [&self.subject, &self.message].map(|it| pedway_table::text_cell(it));
        format!("{time},{frame},{event},{subject},{message}\n")
    }

    pub(crate) fn log(&self) {
        match self.level {
            Some(Level::WARN) => tracing::warn!("{}", self.message),
            Some(_) => tracing::info!("{}", self.message),
            None => {}
        }
    }
}

fn as_text<S: Serializer>(time: &Timestamp, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(time)
}
