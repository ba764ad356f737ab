//! The pages and the API over a folder in which nothing is being counted.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{BufRead, BufReader, Seek, SeekFrom};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pedway_core::Site;
use pedway_server::{Answer, DataSource, Document, HeightPicture, Port, Question, Server};
use pedway_store::{RunFolder, layout};
use serde_json::{Map, Value, json};

use super::HistoryApi;
use crate::error::{Result, ServiceError};
use crate::monitor::{HISTORY_LEN, SiteView, json};

/// The end of `occupancy.csv` that is read, which holds ten minutes at most sites.
const TAIL_BYTES: u64 = 4 << 20;

/// Serves a finished run or a replay until it is dropped.
pub struct Archive(Server);

struct Source {
    folder: PathBuf,
    site: Site,
    history: Arc<HistoryApi>,
}

impl Archive {
    /// It fails if `folder` holds no results, or not the site that they were made at.
    pub fn serve(folder: &Path, port: Port) -> Result<Self> {
        let run = RunFolder::open(folder)?;
        let site = run.periods().last().map(|newest| newest.site()).transpose()?.flatten();
        let site =
            site.ok_or_else(|| ServiceError::folder(folder, "has no site.toml; put it back"))?;
        let source = Source { folder: folder.to_owned(), site, history: HistoryApi::open(folder)? };
        Ok(Self(Server::start(port, Arc::new(source))?))
    }

    /// Where the pages and the API are.
    pub fn address(&self) -> SocketAddr {
        self.0.address()
    }
}

impl Source {
    /// The last row of each of the last seconds.
    fn last_rows(&self) -> Option<VecDeque<Map<String, Value>>> {
        let mut file = BufReader::new(File::open(self.folder.join(layout::OCCUPANCY)).ok()?);
        let names = csv::Reader::from_reader(&mut file).headers().ok()?.clone();
        file.seek(SeekFrom::Start(
            file.get_ref().metadata().ok()?.len().saturating_sub(TAIL_BYTES),
        ))
        .ok()?;
        file.skip_until(b'\n').ok()?;
        let mut lines = VecDeque::<String>::new();
        for line in file.lines().map_while(Result::ok) {
            let second = |line: &str| line.split('.').next().map(String::from);
            lines.pop_back_if(|last| second(last) == second(&line));
            lines.push_back(line);
        }
        let cell = |text: &str| {
            text.parse().unwrap_or(if text.is_empty() { Value::Null } else { text.into() })
        };
        let row =
            |line: &String| names.iter().map(String::from).zip(line.split(',').map(cell)).collect();
        Some(lines.range(lines.len().saturating_sub(HISTORY_LEN)..).map(row).collect())
    }
}

impl DataSource for Source {
    fn document(&self, which: Document) -> Result<String, String> {
        let rows = || self.last_rows().unwrap_or_default();
        Ok(match which {
            Document::Site => json(&SiteView::new(&self.site, false)),
            Document::Occupancy => json(rows().back().ok_or(r#"{"error":"no frame"}"#)?),
            Document::History => json(&rows()),
            Document::Alerts => json(&json!({ "active": [], "events": [] })),
            Document::Health => json(&json!({ "status": "finished", "cameras": [] })),
            Document::Metrics => "# TYPE pedway_up gauge\npedway_up 0\n".to_owned(),
        })
    }

    fn height_map(&self) -> Option<HeightPicture> {
        None
    }

    fn answer(&self, question: &Question) -> Option<Answer> {
        self.history.answer(question, &self.site)
    }
}
