//! Follows the files of a run as they grow, move into `hours/`, or are cut back by a recovery.
//!
//! A file is known by its name and its first row, which stay when it moves. The database notes how
//! far it has been read, in the same transaction as what was read.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use pedway_core::Site;
use pedway_core::limits::MAX_LINE_BYTES;
use pedway_store::files::cannot;
use pedway_store::{Period, RunFolder, layout};
use rusqlite::{Connection, OptionalExtension, Transaction, TransactionBehavior, params};

use crate::batch::Batch;
use crate::database::DERIVED_TABLES;
use crate::error::Result;
use crate::rows::{self, TABLES};

/// This much is read in one transaction, which takes some tens of milliseconds.
const CHUNK_BYTES: u64 = 2 << 20;

/// A file is the one that was read if this many bytes before the mark are as they were.
const CHECKED_BYTES: u64 = 256;

pub(crate) struct Indexer {
    folder: PathBuf,
    connection: Connection,
    /// The periods in `hours/` that have been read whole, and so need no further look.
    done: HashSet<PathBuf>,
}

/// A table that has a row.
struct Source {
    name: &'static str,
    path: PathBuf,
    file: File,
    header: Vec<u8>,
    first_row: Vec<u8>,
}

impl Indexer {
    /// Forgets the files that are gone. Later, one that seems gone may only be on its way to `hours/`.
    pub(crate) fn new(folder: &Path, mut connection: Connection) -> Result<Self> {
        let mut present = HashSet::new();
        for period in RunFolder::open(folder)?.periods() {
            present
                .extend(sources(period)?.into_iter().map(|it| (it.name.to_owned(), it.first_row)));
        }
        let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        let known: Vec<(i64, String, Vec<u8>)> = (transaction
            .prepare("SELECT id, name, first_row FROM sources")?)
        .query_map([], |row| row.try_into())?
        .collect::<Result<_, _>>()?;
        let gone = known
            .into_iter()
            .filter(|(_, name, row)| !present.contains(&(name.clone(), row.clone())));
        forget(&transaction, &Vec::from_iter(gone.map(|it| it.0)))?;
        transaction.commit()?;
        Ok(Self { folder: folder.to_owned(), connection, done: HashSet::new() })
    }

    /// Returns whether it got to the end before `goes_on` said no.
    pub(crate) fn update(&mut self, goes_on: &dyn Fn() -> bool) -> Result<bool> {
        let run = RunFolder::open(&self.folder)?;
        for period in run.periods() {
            if self.done.contains(period.path()) {
                continue;
            }
            // A period's site is the last of its files to arrive in `hours/`.
            let is_whole = period.path() != self.folder && period.file(layout::SITE).is_some();
            let (sources, mut site) = (sources(period)?, None);
            for source in sources {
                while self.read_chunk(&source, period, &mut site)? {
                    if !goes_on() {
                        return Ok(false);
                    }
                }
            }
            self.done.extend(is_whole.then(|| period.path().to_owned()));
        }
        Ok(true)
    }

    /// Returns whether there is more to read. `site` is loaded only once it is needed.
    fn read_chunk(
        &mut self,
        source: &Source,
        period: &Period,
        site: &mut Option<Site>,
    ) -> Result<bool> {
        let transaction =
            self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        let (id, start) = source.mark(&transaction)?;
        let mut bytes = source.bytes(start, CHUNK_BYTES)?;
        let is_full = bytes.len() as u64 == CHUNK_BYTES;
        // What follows the last line break is still being written, unless it is too long for a row.
        let whole = bytes.iter().rposition(|&byte| byte == b'\n').map(|last| last + 1);
        bytes.truncate(whole.unwrap_or(if is_full { bytes.len() } else { 0 }));
        if !bytes.is_empty() {
            if site.is_none() {
                *site = period.site()?;
            }
            let no_site = || {
                io::Error::other(format!(
                    "{}: has no site.toml beside it; put it back",
                    source.path.display()
                ))
            };
            let mut batch = Batch::new(&transaction, id);
            let skipped = rows::read(
                source.name,
                &source.header,
                &bytes,
                site.as_ref().ok_or_else(no_site)?,
                &mut batch,
            )?;
            if skipped > 0 {
                let path = source.path.display();
                tracing::warn!(
                    "{path}: {skipped} rows after byte {start} are damaged, and are not in the history"
                );
            }
            batch.store()?;
            let end = start + bytes.len() as u64;
            let noted = "UPDATE sources SET bytes = ?, last_bytes_crc = ? WHERE id = ?";
            transaction.execute(noted, params![end as i64, source.crc_before(end)?, id])?;
        }
        transaction.commit()?;
        Ok(is_full)
    }
}

fn sources(period: &Period) -> io::Result<Vec<Source>> {
    let open = |name: &'static str| {
        let path = period.path().join(name);
        let file = match File::open(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            file => file.map_err(cannot("read", &path))?,
        };
        let (mut start, mut lines) =
            (BufReader::new((&file).take(2 * MAX_LINE_BYTES as u64)), [vec![], vec![]]);
        for line in &mut lines {
            start.read_until(b'\n', line).map_err(cannot("read", &path))?;
        }
        let [header, first_row] = lines;
        Ok(first_row.ends_with(b"\n").then_some(Source { name, path, file, header, first_row }))
    };
    TABLES.into_iter().filter_map(|name| open(name).transpose()).collect()
}

impl Source {
    /// Its id, and the byte from which to read on. If it has changed, it starts again.
    fn mark(&self, transaction: &Transaction) -> Result<(i64, u64)> {
        let known =
            "SELECT id, bytes, last_bytes_crc FROM sources WHERE name = ? AND first_row = ?";
        let known = (transaction.prepare_cached(known)?)
            .query_row(params![self.name, self.first_row], |row| <(i64, i64, u32)>::try_from(row));
        match known.optional()? {
            Some((id, end, crc)) if self.crc_before(end as u64)? == crc => {
                return Ok((id, end as u64));
            }
            Some((id, ..)) => forget(transaction, &[id])?,
            None => {}
        }
        let start = self.header.len() as u64;
        let new =
            "INSERT INTO sources (name, first_row, bytes, last_bytes_crc) VALUES (?, ?, ?, ?)";
        transaction.execute(
            new,
            params![self.name, self.first_row, start as i64, self.crc_before(start)?],
        )?;
        Ok((transaction.last_insert_rowid(), start))
    }

    fn crc_before(&self, end: u64) -> io::Result<u32> {
        let len = end.min(CHECKED_BYTES);
        Ok(crc32fast::hash(&self.bytes(end - len, len)?))
    }

    /// Up to `len` bytes from `start`.
    fn bytes(&self, start: u64, len: u64) -> io::Result<Vec<u8>> {
        let failed = cannot("read", &self.path);
        let left = self.file.metadata().map_err(&failed)?.len().saturating_sub(start);
        let mut bytes = vec![0; len.min(left) as usize];
        self.file.read_exact_at(&mut bytes, start).map_err(failed)?;
        Ok(bytes)
    }
}

fn forget(transaction: &Transaction, sources: &[i64]) -> Result<()> {
    let ids = Vec::from_iter(sources.iter().map(i64::to_string)).join(",");
    for table in DERIVED_TABLES.iter().filter(|_| !sources.is_empty()) {
        transaction.execute(&format!("DELETE FROM {table} WHERE source IN ({ids})"), [])?;
    }
    transaction.execute(&format!("DELETE FROM sources WHERE id IN ({ids})"), [])?;
    Ok(())
}
