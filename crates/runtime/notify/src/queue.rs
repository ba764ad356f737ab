//! The events that one receiver has yet to take.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use pedway_store::files::{self, cannot};
use pedway_store::layout;
use pedway_table::text_of_cell;

/// At most this much waits, which is some 10,000 events. Older ones are given up.
const MAX_BYTES: u64 = 1 << 20;

pub(crate) struct Queue {
    events: PathBuf,
    /// Holds the number of bytes of the events that have been delivered.
    mark: PathBuf,
    delivered: u64,
}

/// The oldest event that waits.
pub(crate) struct Waiting {
    /// It is `None` for a row that is damaged.
    pub(crate) json: Option<String>,
    end: u64,
}

impl Queue {
    /// Opens the queue called `name` of the live run in `folder`. A new one starts with no events.
    pub(crate) fn open(folder: &Path, name: &str) -> io::Result<Self> {
        let (events, mark) =
            (folder.join(layout::EVENTS), folder.join(layout::STATE).join(format!("{name}.sent")));
        let len = events.metadata().map_err(cannot("read", &events))?.len();
        let delivered = fs::read_to_string(&mark).ok().and_then(|text| text.trim().parse().ok());
        let mut queue = Self { events, mark, delivered: 0 };
        queue.mark_at(delivered.unwrap_or(len).min(len))?;
        Ok(queue)
    }

    /// Gives up what is beyond the bound, and returns how many events that was.
    pub(crate) fn trim(&mut self) -> io::Result<u64> {
        let (mut rest, len) = self.rest()?;
        let (mut at, mut dropped) = (self.delivered, 0);
        // Half goes at once, so that a receiver that stays dead is not reported for every event.
        while len.saturating_sub(self.delivered) > MAX_BYTES
            && len.saturating_sub(at) > MAX_BYTES / 2
        {
            (at, dropped) = (at + rest.skip_until(b'\n')?.max(1) as u64, dropped + 1);
        }
        if dropped > 0 {
            self.mark_at(at)?;
        }
        Ok(dropped)
    }

    pub(crate) fn oldest(&self) -> io::Result<Option<Waiting>> {
        let (mut rest, mut row) = (self.rest()?.0.take(MAX_BYTES), Vec::new());
        // A line break within quotes ends no row.
        while !row.ends_with(b"\n") || row.iter().filter(|&&byte| byte == b'"').count() % 2 == 1 {
            if rest.read_until(b'\n', &mut row)? == 0 {
                return Ok(None);
            }
        }
        Ok(Some(Waiting { json: json_of(&row), end: self.delivered + row.len() as u64 }))
    }

    pub(crate) fn remove(&mut self, event: Waiting) -> io::Result<()> {
        self.mark_at(event.end)
    }

    /// What follows the mark, and the length of the whole file.
    fn rest(&self) -> io::Result<(BufReader<File>, u64)> {
        let mut file = File::open(&self.events).map_err(cannot("read", &self.events))?;
        file.seek(SeekFrom::Start(self.delivered))?;
        let len = file.metadata()?.len();
        Ok((BufReader::new(file), len))
    }

    fn mark_at(&mut self, bytes: u64) -> io::Result<()> {
        // On a full disk an event is then repeated after a restart, and not at once and for ever.
        self.delivered = bytes;
        files::replace(&self.mark, bytes.to_string())
    }
}

fn json_of(row: &[u8]) -> Option<String> {
    let cells =
        csv::ReaderBuilder::new().has_headers(false).from_reader(row).records().next()?.ok()?;
    let [time, frame, event, subject, message] =
        *Vec::from_iter(cells.iter().map(text_of_cell)).as_array()?;
    let frame: u64 = frame.parse().ok()?;
    Some(serde_json::json!({ "time": time, "frame": frame, "event": event, "subject": subject, "message": message }).to_string())
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    fn run() -> (tempfile::TempDir, File) {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join(layout::STATE)).unwrap();
        let mut events = File::create(folder.path().join(layout::EVENTS)).unwrap();
        events.write_all(b"time,frame,event,subject,message\nearlier,1,started,,\n").unwrap();
        (folder, events)
    }

    #[test]
    fn a_queue_begins_empty_waits_for_whole_rows_and_outlives_its_process() {
        let (folder, mut events) = run();
        let queue = Queue::open(folder.path(), "webhook").unwrap();
        events.write_all(b"now,2,alert_raised,'=a,\"two\n").unwrap();
        assert!(queue.oldest().unwrap().is_none());
        events.write_all(b"\"\"lines\"\"\"\nlater,3,stopped,,\n").unwrap();

        let mut queue = Queue::open(folder.path(), "webhook").unwrap();
        let oldest = queue.oldest().unwrap().unwrap();
        let event: serde_json::Value = serde_json::from_str(oldest.json.as_ref().unwrap()).unwrap();
        assert!(
            event["frame"] == 2 && event["subject"] == "=a" && event["message"] == "two\n\"lines\""
        );
        queue.remove(oldest).unwrap();
        let next = Queue::open(folder.path(), "webhook").unwrap().oldest().unwrap();
        assert!(next.unwrap().json.unwrap().contains("stopped"));
    }

    #[test]
    fn beyond_its_bound_it_gives_up_the_oldest() {
        let (folder, mut events) = run();
        let mut queue = Queue::open(folder.path(), "mqtt").unwrap();
        let rows = (0..20_000).map(|frame| format!("now,{frame},camera_down,cam0,{:60}\n", ""));
        events.write_all(String::from_iter(rows).as_bytes()).unwrap();
        let dropped = queue.trim().unwrap();
        assert!((10_000..15_000).contains(&dropped) && queue.trim().unwrap() == 0);
        assert!(
            queue
                .oldest()
                .unwrap()
                .unwrap()
                .json
                .unwrap()
                .contains(&format!("\"frame\":{dropped},"))
        );
    }
}
