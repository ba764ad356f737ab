//! The history of a run's folder behind the API, and the thread that keeps it up to date.

mod archive;
mod report;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, Weak};
use std::time::{Duration, Instant};

use pedway_core::Site;
use pedway_history::{History, HistoryError, Range};
use pedway_server::{Answer, Endpoint, Question};
use serde::Serialize;

pub use self::archive::Archive;
use crate::error::Result;
use crate::monitor::json;

/// A request brings the history up to date too, so this only bounds the work that is left to it.
const UPDATE_EVERY: Duration = Duration::from_secs(20);

/// A request reads new rows for about this long. If that is not all, its answer says so.
const CATCH_UP: Duration = Duration::from_millis(60);

pub(crate) struct HistoryApi {
    folder: PathBuf,
    history: History,
    /// Held while a report is made, as each takes a core.
    reporting: Mutex<()>,
}

/// An answer, and whether it has every row of the tables.
#[derive(Serialize)]
struct Marked<T> {
    complete: bool,
    #[serde(flatten)]
    answer: T,
}

impl HistoryApi {
    pub(crate) fn open(folder: &Path) -> Result<Arc<Self>> {
        let history = History::open(folder)?;
        let api = Arc::new(Self { folder: folder.to_owned(), history, reporting: Mutex::new(()) });
        let weak = Arc::downgrade(&api);
        std::thread::Builder::new()
            .name("history".to_owned())
            .spawn(move || keep_updated(&weak))?;
        Ok(api)
    }

    /// Takes in what a run wrote last, unless a long update is under way.
    pub(crate) fn catch_up(&self) -> Result<bool, HistoryError> {
        let start = Instant::now();
        // Another request's update is soon over.
        while !self.history.update_while(|| start.elapsed() < CATCH_UP)? {
            if start.elapsed() >= CATCH_UP {
                return Ok(false);
            }
            std::thread::sleep(CATCH_UP / 10);
        }
        Ok(true)
    }

    pub(crate) fn answer(&self, question: &Question, site: &Site) -> Option<Answer> {
        self.try_answer(question, site).unwrap_or_else(|error| {
            let status = if matches!(error, HistoryError::Range(_)) { 400 } else { 500 };
            Some(Answer::Refusal(status, error.to_string()))
        })
    }

    fn try_answer(&self, question: &Question, site: &Site) -> Result<Option<Answer>, HistoryError> {
        let range = range_of(&question.query)?;
        // The thread reports what goes wrong, and what has been read is still worth giving.
        let (history, complete) = (&self.history, self.catch_up().unwrap_or(false));
        Ok(Some(match question.endpoint {
            Endpoint::Totals => {
                Answer::Json(json(&Marked { complete, answer: history.totals(&range, site)? }))
            }
            Endpoint::Events => {
                Answer::Json(json(&Marked { complete, answer: history.events(&range, site)? }))
            }
            Endpoint::Heat => {
                Answer::Json(json(&Marked { complete, answer: history.heat(&range, site)? }))
            }
            Endpoint::TotalsCsv | Endpoint::Report if !complete => Answer::Refusal(
                503,
                "the history is still being read from the tables; ask again soon".to_owned(),
            ),
            Endpoint::TotalsCsv => {
                let text = history.totals(&range, site)?.to_csv();
                Answer::Download { name: "totals.csv", kind: "text/csv; charset=utf-8", text }
            }
            Endpoint::Report => match self.reporting.try_lock() {
                Ok(_turn) => report::of(&self.folder, site, history.times(&range, site)?),
                Err(_) => {
                    Answer::Refusal(503, "another report is being made; ask again soon".to_owned())
                }
            },
            _ => return Ok(None),
        }))
    }
}

fn range_of(query: &[(String, String)]) -> Result<Range, HistoryError> {
    let value =
        |key: &str| query.iter().find(|it| it.0 == key && !it.1.is_empty()).map(|it| &*it.1);
    Range::parse(value("from"), value("to"), value("every"))
}

fn keep_updated(api: &Weak<HistoryApi>) {
    yield_to_counting();
    let mut reported = None;
    while let Some(owned) = api.upgrade() {
        // It stops once this thread is all that holds the history.
        let fault =
            owned.history.update_while(|| api.strong_count() > 1).err().map(|it| it.to_string());
        if let Some(fault) = fault.as_ref().filter(|_| fault != reported) {
            tracing::warn!("the history is not up to date: {fault}");
        }
        reported = fault;
        drop(owned);
        std::thread::sleep(UPDATE_EVERY);
    }
}

/// Lowers the priority of this thread, and of those that it starts. On Linux it is each thread's own.
pub(crate) fn yield_to_counting() {
    if cfg!(target_os = "linux") {
        rustix::process::nice(10).ok();
    }
}

/// Does `work` on a thread that yields to counting.
pub(crate) fn in_background<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let thread = std::thread::scope(|scope| {
        let yielding = || {
            yield_to_counting();
            work()
        };
        scope.spawn(yielding).join()
    });
    thread.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
