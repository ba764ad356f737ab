//! Where finished lines go.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use pedway_core::Timestamp;

/// Rows come at about 4 kB a frame, so this makes a system call every couple of seconds of input.
const BUFFER_BYTES: usize = 1 << 18;

/// One of the CSV files.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Table {
    /// Its name in an output folder.
    pub file_name: &'static str,
    /// Its first line, with the line break.
    pub header: &'static str,
}

/// A row per person and frame.
pub const TRAJECTORIES: Table = Table {
    file_name: "trajectories.csv",
    header: "time,tracked_object,x,y,x_sav,y_sav,vx_sav,vy_sav,frame,height,route,interpolated\n",
};

/// A row per frame.
pub const OCCUPANCY: Table = Table {
    file_name: "occupancy.csv",
    header: "time,frame,n,n_a,n_b,n_a_live,n_b_live,n_a_expected,n_a_low,n_a_high,p_b_empty,\
             cameras_ok\n",
};

/// A row per track, in the order in which they ended.
pub const TRACKS: Table = Table {
    file_name: "tracks.csv",
    header: "tracked_object,first_frame,last_frame,first_x,first_y,last_x,last_y,length,height,\
             route,counterflow,cut_short,began,ended,interpolated_rows,suspect\n",
};

/// The files that [`Downstream::create`](super::Downstream::create) writes.
pub const RESULTS: [&str; 3] = [TRAJECTORIES.file_name, OCCUPANCY.file_name, TRACKS.file_name];

/// Takes whole CSV lines, each with its line break, and no headers.
pub trait Output: Send {
    /// Every frame in order, those with nobody in them too.
    fn frame(
        &mut self,
        frame: u64,
        time: Timestamp,
        trajectory_rows: &[u8],
        occupancy_row: &[u8],
    ) -> io::Result<()>;

    /// A track as soon as it has ended, which may be long before its frames are given.
    fn track(&mut self, row: &[u8]) -> io::Result<()>;

    /// Called once, after the last line.
    fn finish(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The three tables in one folder.
pub(super) struct Files {
    trajectories: NamedFile,
    occupancy: NamedFile,
    tracks: NamedFile,
}

impl Files {
    pub(super) fn create(folder: &Path) -> io::Result<Self> {
        Ok(Self {
            trajectories: NamedFile::create(folder, TRAJECTORIES)?,
            occupancy: NamedFile::create(folder, OCCUPANCY)?,
            tracks: NamedFile::create(folder, TRACKS)?,
        })
    }
}

impl Output for Files {
    fn frame(&mut self, _: u64, _: Timestamp, rows: &[u8], occupancy: &[u8]) -> io::Result<()> {
        self.trajectories.write(rows)?;
        self.occupancy.write(occupancy)
    }

    fn track(&mut self, row: &[u8]) -> io::Result<()> {
        self.tracks.write(row)
    }

    fn finish(&mut self) -> io::Result<()> {
        [&mut self.trajectories, &mut self.occupancy, &mut self.tracks]
            .into_iter()
            .try_for_each(|file| file.writer.flush().map_err(cannot("write", &file.path)))
    }
}

struct NamedFile {
    path: PathBuf,
    writer: BufWriter<File>,
}

impl NamedFile {
    fn create(folder: &Path, table: Table) -> io::Result<Self> {
        let path = folder.join(table.file_name);
        let file = File::create(&path).map_err(cannot("create", &path))?;
        let mut named = Self { path, writer: BufWriter::with_capacity(BUFFER_BYTES, file) };
        named.write(table.header.as_bytes())?;
        Ok(named)
    }

    fn write(&mut self, lines: &[u8]) -> io::Result<()> {
        self.writer.write_all(lines).map_err(cannot("write", &self.path))
    }
}

/// Puts the path into an error, and keeps its kind.
pub(super) fn cannot(act: &str, path: &Path) -> impl FnOnce(io::Error) -> io::Error {
    move |cause| io::Error::new(cause.kind(), format!("{}: cannot {act}: {cause}", path.display()))
}
