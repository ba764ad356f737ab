//! A recording's frame sets, each with the moment at which it is due.

use std::path::{Path, PathBuf};

use pedway_capture::{CaptureError, EncodedSet, Recording};
use pedway_core::{Site, Timestamp};

/// A longer pause in a recording, such as a night, is cut to this.
const LONGEST_PAUSE_SECS: f64 = 3.0;

/// Reads a recording once or over and over, with times that only rise. It does not wait itself.
pub struct Player {
    path: PathBuf,
    recording: Recording,
    repeats: bool,
    /// What is added to the stored times, so that they go on rising when the recording repeats.
    shift_secs: f64,
    newest: Option<Timestamp>,
    due_secs: f64,
}

impl Player {
    /// Opens `path`. `site` takes the place of the recording's own. Fails as [`Recording::open`]
    /// does.
    pub fn open(path: &Path, site: Option<Site>, repeats: bool) -> Result<Self, CaptureError> {
        let recording = Recording::open(path, site)?;
        let path = path.to_owned();
        Ok(Self { path, recording, repeats, shift_secs: 0.0, newest: None, due_secs: 0.0 })
    }

    /// The recording's site.
    pub fn site(&self) -> &Site {
        self.recording.site()
    }

    /// The next set, and how many seconds after the first it is due. Fails if the recording cannot
    /// be read.
    pub fn next_set(&mut self) -> Result<Option<(f64, EncodedSet)>, CaptureError> {
        let set = match self.recording.next_set()? {
            Some(set) => Some(set),
            None => self.restart()?,
        };
        let Some(mut set) = set else { return Ok(None) };
        set.time = set.time.plus_secs(self.shift_secs);
        if let Some(before) = self.newest.replace(set.time) {
            let longest_secs = LONGEST_PAUSE_SECS.max(2.0 / self.site().fps);
            self.due_secs += set.time.secs_since(before).clamp(0.0, longest_secs);
        }
        Ok(Some((self.due_secs, set)))
    }

    fn restart(&mut self) -> Result<Option<EncodedSet>, CaptureError> {
        let Some(newest) = self.newest.filter(|_| self.repeats) else { return Ok(None) };
        self.recording = Recording::open(&self.path, Some(self.site().clone()))?;
        let first = self.recording.next_set()?;
        if let Some(first) = &first {
            self.shift_secs = newest.secs_since(first.time) + self.site().fps.recip();
        }
        Ok(first)
    }
}
