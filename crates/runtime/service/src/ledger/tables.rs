//! The three CSV files of the newest hour, and their move into `hours/` when it is over.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use pedway_core::Timestamp;
use pedway_pipeline::SITE_FILE;
use pedway_pipeline::downstream::{OCCUPANCY, Output, RESULTS, TRACKS, TRAJECTORIES, Table};
use serde::{Deserialize, Serialize};

use super::{STATE_FOLDER, journal};
use crate::files::{self, CsvFile, at};
use crate::lock;

const HOUR_MICROS: i64 = 3_600_000_000;

/// Files younger than this at the top of the hour go on for the next, so a short run stays in one.
const SHORTEST_SECS: f64 = 900.0;

const HOURS_FOLDER: &str = "hours";
const HOUR_FILE: &str = "hour.json";

/// How far the files had been written at some moment.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Position {
    rotations: u64,
    lengths: [u64; 3],
}

/// Which frames belong in the files at the top of the folder.
#[derive(Default, Serialize, Deserialize)]
struct Hour {
    rotations: u64,
    /// The number and the microseconds of their first frame.
    first: Option<(u64, i64)>,
    /// The folder in `hours/` to which the files of the hour before are still to be moved.
    moving_to: Option<String>,
}

/// Clones write to the same files.
#[derive(Clone)]
pub(super) struct Tables(Arc<Mutex<State>>);

struct State {
    folder: PathBuf,
    site_toml: String,
    hour: Hour,
    /// Trajectories, occupancy, tracks.
    files: [CsvFile; 3],
    /// While lines are made again that have already gone into `hours/`.
    is_repeating: bool,
}

impl Tables {
    /// Opens the files to go on from `position`, dropping what follows it, or else from their ends.
    pub(super) fn open(
        folder: &Path,
        site_toml: &str,
        position: Option<Position>,
    ) -> io::Result<Self> {
        let mut hour = Hour::load(folder)?;
        hour.complete_move(folder, site_toml)?;
        let is_repeating = position.is_some_and(|it| it.rotations != hour.rotations);
        let lengths = position.map(|it| if is_repeating { [0; 3] } else { it.lengths });
        let (files, site_toml) = (open_files(folder, lengths)?, site_toml.to_owned());
        let state = State { folder: folder.to_owned(), site_toml, hour, files, is_repeating };
        Ok(Self(Arc::new(Mutex::new(state))))
    }

    /// Hands every line to the system, and says where the files end.
    pub(super) fn flush(&self) -> io::Result<Position> {
        let mut state = lock(&self.0);
        state.files.iter_mut().try_for_each(CsvFile::flush)?;
        let lengths = state.files.each_ref().map(CsvFile::len);
        Ok(Position { rotations: state.hour.rotations, lengths })
    }

    /// Ends the hour early, as the rows to come belong to another site.
    pub(super) fn change_site(&self, site_toml: &str) -> io::Result<()> {
        let mut state = lock(&self.0);
        state.begin_hour(None)?;
        site_toml.clone_into(&mut state.site_toml);
        Ok(())
    }
}

impl Output for Tables {
    fn frame(
        &mut self,
        frame: u64,
        time: Timestamp,
        rows: &[u8],
        occupancy: &[u8],
    ) -> io::Result<()> {
        let mut state = lock(&self.0);
        state.is_repeating &= state.hour.first.is_some_and(|(first, _)| frame < first);
        if state.is_repeating {
            return Ok(());
        }
        if state.hour.is_over(time) {
            state.begin_hour(Some((frame, time.micros())))?;
        }
        state.files[0].write(rows)?;
        state.files[1].write(occupancy)
    }

    fn track(&mut self, row: &[u8]) -> io::Result<()> {
        let mut state = lock(&self.0);
        if state.is_repeating { Ok(()) } else { state.files[2].write(row) }
    }
}

impl State {
    /// Each step is noted before it is taken, so a crash at any point can be completed.
    fn begin_hour(&mut self, first: Option<(u64, i64)>) -> io::Result<()> {
        let Some((_, began_micros)) = std::mem::replace(&mut self.hour.first, first) else {
            return self.hour.store(&self.folder);
        };
        self.files.iter_mut().try_for_each(CsvFile::flush)?;
        // The journal too: it must reach as far as the rows that leave.
        let results = RESULTS.map(|name| self.folder.join(name));
        let journals = journal::list(&self.folder.join(STATE_FOLDER));
        results.iter().chain(&journals).try_for_each(|path| files::sync(path))?;

        let stamp = files::stamp(Timestamp::from_micros(began_micros));
        let is_free = |name: &&str| !self.folder.join(HOURS_FOLDER).join(name).exists();
        let to_the_second = stamp.split('.').next().filter(is_free);
        self.hour.moving_to = Some(to_the_second.unwrap_or(&stamp).to_owned());
        self.hour.rotations += 1;
        self.hour.store(&self.folder)?;
        self.hour.complete_move(&self.folder, &self.site_toml)?;
        self.files = open_files(&self.folder, None)?;
        Ok(())
    }
}

impl Hour {
    fn is_over(&self, now: Timestamp) -> bool {
        self.first.is_none_or(|(_, began_micros)| {
            let earliest = Timestamp::from_micros(began_micros).plus_secs(SHORTEST_SECS);
            now.micros().div_euclid(HOUR_MICROS) > earliest.micros().div_euclid(HOUR_MICROS)
        })
    }

    fn load(folder: &Path) -> io::Result<Self> {
        let path = folder.join(STATE_FOLDER).join(HOUR_FILE);
        match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Self::default()),
            json => serde_json::from_slice(&json.map_err(at(&path))?).map_err(|cause| {
                at(&path)(io::Error::other(format!(
                    "is damaged ({cause}); go on in a new --out folder"
                )))
            }),
        }
    }

    fn store(&self, folder: &Path) -> io::Result<()> {
        files::replace(&folder.join(STATE_FOLDER).join(HOUR_FILE), &serde_json::to_vec(self)?)
    }

    fn complete_move(&mut self, folder: &Path, site_toml: &str) -> io::Result<()> {
        let Some(name) = self.moving_to.take() else { return Ok(()) };
        let hour = folder.join(HOURS_FOLDER).join(name);
        fs::create_dir_all(&hour).map_err(at(&hour))?;
        for name in RESULTS.into_iter().filter(|name| folder.join(name).exists()) {
            fs::rename(folder.join(name), hour.join(name)).map_err(at(&hour))?;
        }
        files::replace(&hour.join(SITE_FILE), site_toml.as_bytes())?;
        self.store(folder)
    }
}

/// Copies the tables aside if they hold `next_frame` or a later one, which the journal cannot make
/// again. Gives the folder of the copies.
pub(super) fn save_if_ahead(folder: &Path, next_frame: u64) -> io::Result<Option<PathBuf>> {
    let last_row = files::last_line(&folder.join(OCCUPANCY.file_name))?;
    let last_frame = last_row.split(',').nth(1).and_then(|frame| frame.parse::<u64>().ok());
    if last_frame.is_none_or(|frame| frame < next_frame) {
        return Ok(None);
    }
    let saved = folder.join(format!("unrecovered-from-frame-{next_frame}"));
    fs::create_dir_all(&saved).map_err(at(&saved))?;
    for name in RESULTS.into_iter().filter(|name| folder.join(name).exists()) {
        fs::copy(folder.join(name), saved.join(name)).map_err(at(&saved))?;
    }
    Ok(Some(saved))
}

fn open_files(folder: &Path, lengths: Option<[u64; 3]>) -> io::Result<[CsvFile; 3]> {
    // All are checked before any is cut.
    for (name, &len) in RESULTS.iter().zip(lengths.iter().flatten()) {
        CsvFile::check(&folder.join(name), len)?;
    }
    let open = |table: Table, index: usize| {
        CsvFile::open(folder.join(table.file_name), table.header, lengths.map(|it| it[index]))
    };
    Ok([open(TRAJECTORIES, 0)?, open(OCCUPANCY, 1)?, open(TRACKS, 2)?])
}
