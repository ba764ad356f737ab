//! The tables of the newest period, and their move into `hours/` when it is over.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use pedway_core::Timestamp;
use serde::{Deserialize, Deserializer, Serialize};

use super::csv_file::CsvFile;
use super::folder::LiveFolder;
use crate::files::{self, cannot};
use crate::status::journals;
use crate::{Schema, TableWriter, layout};

const HOUR_MICROS: i64 = 3_600_000_000;

/// Files younger than this at the top of the hour go on for the next, so a short run stays in one.
const SHORTEST_SECS: f64 = 900.0;

const ROTATION_FILE: &str = "hour.json";

/// How far the tables had been written at some moment.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Position {
    rotations: u64,
    /// Bytes by file name. A table that is not named was empty.
    #[serde(deserialize_with = "named_lengths")]
    lengths: BTreeMap<String, u64>,
}

/// A journal of version 1 lists the lengths of its three tables without their names.
fn named_lengths<'de, D: Deserializer<'de>>(json: D) -> Result<BTreeMap<String, u64>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Lengths {
        Named(BTreeMap<String, u64>),
        Listed([u64; 3]),
    }
    let names = [layout::TRAJECTORIES, layout::OCCUPANCY, layout::TRACKS].map(String::from);
    Ok(match Lengths::deserialize(json)? {
        Lengths::Named(lengths) => lengths,
        Lengths::Listed(lengths) => names.into_iter().zip(lengths).collect(),
    })
}

/// Which frames belong in the tables at the top of the folder.
#[derive(Default, Serialize, Deserialize)]
struct Rotation {
    rotations: u64,
    /// The number and the microseconds of their first frame.
    first: Option<(u64, i64)>,
    /// The folder in `hours/` to which the tables of the period before are still to be moved.
    moving_to: Option<String>,
}

/// The tables at the top of a live run's folder.
pub struct RotatingTables {
    folder: PathBuf,
    site_toml: String,
    schemas: Vec<Schema>,
    rotation: Rotation,
    files: Vec<CsvFile>,
    /// Set while a recovery makes lines again that have already gone into `hours/`.
    is_repeating: bool,
}

impl RotatingTables {
    /// Opens the tables to go on from `position`, dropping what follows it, or else from their ends.
    pub fn open(
        folder: &LiveFolder,
        site_toml: &str,
        schemas: Vec<Schema>,
        position: Option<&Position>,
    ) -> io::Result<Self> {
        let rotation = Rotation::load(folder.path())?;
        let mut tables = Self {
            folder: folder.path().to_owned(),
            site_toml: site_toml.to_owned(),
            schemas,
            is_repeating: position.is_some_and(|it| it.rotations != rotation.rotations),
            rotation,
            files: Vec::new(),
        };
        tables.complete_move()?;
        tables.open_files(position)?;
        Ok(tables)
    }

    /// Hands every line to the system, and says where the tables end.
    pub fn position(&mut self) -> io::Result<Position> {
        self.flush()?;
        let names = self.schemas.iter().map(|schema| schema.file_name.to_owned());
        let lengths = names.zip(self.files.iter().map(CsvFile::len)).collect();
        Ok(Position { rotations: self.rotation.rotations, lengths })
    }

    /// Whether an earlier release began a table with fewer columns, which it then keeps.
    pub fn has_old_columns(&self) -> bool {
        self.files.iter().any(CsvFile::has_old_columns)
    }

    /// Ends the period early, as the rows to come have another site or other columns.
    pub fn begin_period(&mut self, site_toml: &str, schemas: Vec<Schema>) -> io::Result<()> {
        self.rotate(None)?;
        // What is left holds no row, and the new site may not have all of these tables.
        for path in self.schemas.iter().map(|schema| self.folder.join(schema.file_name)) {
            CsvFile::remove_if_empty(&path)?;
        }
        (self.site_toml, self.schemas) = (site_toml.to_owned(), schemas);
        self.open_files(None)
    }

    fn open_files(&mut self, position: Option<&Position>) -> io::Result<()> {
        let mut keeps = Vec::new();
        // All are checked before any is cut.
        for Schema { file_name, header } in &self.schemas {
            let (path, len) = (self.folder.join(file_name), position.map(|it| &it.lengths));
            let keep = match len.map(|lengths| lengths.get(*file_name)) {
                Some(Some(_)) if self.is_repeating => Some(0),
                Some(Some(&len)) => CsvFile::check_length(&path, len).map(|()| Some(len))?,
                // A file under the name of a table that is new to this run may be the user's.
                unknown => CsvFile::check_header(&path, header).map(|()| unknown.map(|_| 0))?,
            };
            keeps.push((path, header, keep));
        }
        let open = |(path, header, keep): (_, &String, _)| CsvFile::open(path, header, keep);
        self.files = keeps.into_iter().map(open).collect::<io::Result<_>>()?;
        Ok(())
    }

    /// Each step is noted before it is taken, so a crash at any point can be completed.
    fn rotate(&mut self, first: Option<(u64, i64)>) -> io::Result<()> {
        self.flush()?;
        let Some((_, began_micros)) = std::mem::replace(&mut self.rotation.first, first) else {
            return self.rotation.store(&self.folder);
        };
        // The journal must reach as far as the rows that leave.
        let tables = self.schemas.iter().map(|schema| self.folder.join(schema.file_name));
        tables.chain(journals(&self.folder)).try_for_each(|path| files::sync(&path))?;

        let name = files::time_as_name(Timestamp::from_micros(began_micros));
        let is_free = |name: &&str| !self.folder.join(layout::HOURS).join(name).exists();
        let to_the_second = name.split('.').next().filter(is_free);
        self.rotation.moving_to = Some(to_the_second.unwrap_or(&name).to_owned());
        self.rotation.rotations += 1;
        self.rotation.store(&self.folder)?;
        self.complete_move()?;
        self.open_files(None)
    }

    fn complete_move(&mut self) -> io::Result<()> {
        let Some(name) = self.rotation.moving_to.take() else { return Ok(()) };
        let period = self.folder.join(layout::HOURS).join(name);
        files::make_folder(&period)?;
        let names = self.schemas.iter().map(|schema| schema.file_name);
        for name in names.filter(|name| self.folder.join(name).exists()) {
            fs::rename(self.folder.join(name), period.join(name))
                .map_err(cannot("write", &period))?;
        }
        files::replace(&period.join(layout::SITE), &self.site_toml)?;
        tracing::debug!(period = %period.display(), "rotated the tables");
        self.rotation.store(&self.folder)
    }
}

impl TableWriter for RotatingTables {
    fn begin_frame(&mut self, frame: u64, time: Timestamp) -> io::Result<()> {
        self.is_repeating &= self.rotation.first.is_some_and(|(first, _)| frame < first);
        if !self.is_repeating && self.rotation.is_due(time) {
            self.rotate(Some((frame, time.micros())))?;
        }
        Ok(())
    }

    fn append(&mut self, table: usize, lines: &[u8]) -> io::Result<()> {
        if self.is_repeating { Ok(()) } else { self.files[table].write(lines) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.files.iter_mut().try_for_each(CsvFile::flush)
    }
}

impl Rotation {
    fn is_due(&self, now: Timestamp) -> bool {
        self.first.is_none_or(|(_, began_micros)| {
            let earliest = Timestamp::from_micros(began_micros).plus_secs(SHORTEST_SECS);
            now.micros().div_euclid(HOUR_MICROS) > earliest.micros().div_euclid(HOUR_MICROS)
        })
    }

    fn load(folder: &Path) -> io::Result<Self> {
        let path = folder.join(layout::STATE).join(ROTATION_FILE);
        match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Self::default()),
            json => serde_json::from_slice(&json.map_err(cannot("read", &path))?).map_err(|it| {
                files::invalid(&path, format!("is damaged ({it}); go on in a new --out folder"))
            }),
        }
    }

    fn store(&self, folder: &Path) -> io::Result<()> {
        files::replace(&folder.join(layout::STATE).join(ROTATION_FILE), serde_json::to_vec(self)?)
    }
}
