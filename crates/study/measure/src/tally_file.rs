//! The sums of one recording as a file: a version, a [`Header`] and a [`Part`], in MessagePack.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Write};
use std::path::Path;
use std::time::SystemTime;

use pedway_core::Site;
use pedway_store::claim;
use pedway_store::files::cannot;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::input::{Source, files_of};
use crate::tally::Part;
use crate::{MeasureError, Options};

const FORMAT: &str = "pedway tally";
const VERSION: u32 = 1;

/// What is needed to put recordings in order, without reading their sums.
#[derive(Serialize, Deserialize)]
pub(crate) struct Header {
    pub(crate) provenance: Provenance,
    pub(crate) source: Source,
}

/// All that decides the sums.
#[derive(PartialEq, Serialize, Deserialize)]
pub(crate) struct Provenance {
    /// The place, the length and the time of the last change of each file of trajectories.
    pub(crate) files: Vec<(String, u64, Option<SystemTime>)>,
    pub(crate) site: Site,
    pub(crate) times: Option<String>,
    /// The unit, the frame rate and the columns that were given. It is only ever compared.
    reading: String,
}

impl Provenance {
    pub(crate) fn of(input: &Path, site: &Site, options: &Options) -> Result<Self, MeasureError> {
        let mut files = Vec::new();
        for path in files_of(input)?.1 {
            let metadata = path.metadata().map_err(cannot("read", &path))?;
            let place = claim::resolved(&path).display().to_string();
            files.push((place, metadata.len(), metadata.modified().ok()));
        }
        let times = options.times.as_ref().map(|times| times.description.clone());
        let reading = format!("{:?} {:?}", options.read, options.columns);
        Ok(Self { files, site: site.clone(), times, reading })
    }
}

pub(crate) fn write(path: &Path, header: &Header, part: &Part) -> io::Result<()> {
    let write = || {
        let mut file = BufWriter::new(File::create(path)?);
        // A site leaves out some of its keys, so only the header needs their names.
        rmp_serde::encode::write(&mut file, &(FORMAT, VERSION))
            .and_then(|()| rmp_serde::encode::write_named(&mut file, header))
            .and_then(|()| rmp_serde::encode::write(&mut file, part))
            .map_err(io::Error::other)?;
        file.flush()
    };
    write().map_err(cannot("write", path))
}

pub(crate) fn read_header(path: &Path) -> Result<Header, MeasureError> {
    open(path).map(|(header, _)| header)
}

pub(crate) fn read_part(path: &Path, site: &Site) -> Result<Part, MeasureError> {
    let part: Part = next_value(&mut open(path)?.1, path)?;
    if part.suits(site) { Ok(part) } else { Err(MeasureError::DamagedTally(path.to_owned())) }
}

fn open(path: &Path) -> Result<(Header, BufReader<File>), MeasureError> {
    let mut file = BufReader::new(File::open(path).map_err(cannot("read", path))?);
    match next_value::<(String, u32)>(&mut file, path)? {
        (format, VERSION) if format == FORMAT => {}
        (format, version) if format == FORMAT && version > VERSION => {
            return Err(MeasureError::NewerTally { path: path.to_owned(), version });
        }
        _ => return Err(MeasureError::DamagedTally(path.to_owned())),
    }
    let header: Header = next_value(&mut file, path)?;
    header.provenance.site.validate(&path.display().to_string())?;
    Ok((header, file))
}

fn next_value<T: DeserializeOwned>(
    file: &mut impl io::Read,
    path: &Path,
) -> Result<T, MeasureError> {
    rmp_serde::from_read(file).map_err(|_| MeasureError::DamagedTally(path.to_owned()))
}
