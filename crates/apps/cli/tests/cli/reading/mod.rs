//! Recordings and trajectory files as other tools write them, and the advice that comes with a refusal.

mod advice;
mod recordings;
mod trajectories;

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use pedway_testkit::shared_data;
use tempfile::TempDir;

use crate::support::{pedway, read_csv};

/// A folder in which commands are typed.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// One in which `cases` and `data` are the outside data.
    fn with_cases() -> Option<Self> {
        let desk = Self::new();
        for (name, place) in [("cases", "../cases"), ("data", "")] {
            std::os::unix::fs::symlink(shared_data(place)?, desk.path(name)).unwrap();
        }
        Some(desk)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Whether the command succeeds, and all that it says.
    fn run(&self, line: &str) -> (bool, String) {
        let mut command = pedway(&[]);
        let output = command.args(line.split_whitespace()).current_dir(&self.0).output().unwrap();
        assert!(matches!(output.status.code(), Some(0..=2)), "{line}: {output:?}");
        (
            output.status.success(),
            String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
        )
    }

    #[track_caller]
    fn succeeds(&self, line: &str) -> String {
        let (is_success, said) = self.run(line);
        assert!(is_success, "{line}: {said}");
        said
    }

    #[track_caller]
    fn says(&self, line: &str, words: &str) -> String {
        let (_, said) = self.run(line);
        assert!(said.contains(words), "{line} does not say {words:?}, but: {said}");
        said
    }
}

/// What a file of pedway's own holds.
#[derive(Debug)]
struct Walkers {
    people: usize,
    most_at_once: usize,
    median_speed_m_per_s: f64,
    first_time: String,
}

impl Walkers {
    fn of(file: &Path) -> Self {
        let (rows, mut by_frame) = (read_csv(file), HashMap::<_, usize>::new());
        rows.iter().for_each(|row| *by_frame.entry(&row["frame"]).or_default() += 1);
        let speeds = rows.iter().filter_map(|row| {
            Some(row["vx_sav"].parse::<f64>().ok()?.hypot(row["vy_sav"].parse().ok()?))
        });
        Self {
            people: rows.iter().map(|row| &row["tracked_object"]).collect::<HashSet<_>>().len(),
            most_at_once: by_frame.into_values().max().unwrap_or(0),
            median_speed_m_per_s: pedway_core::statistics::median(speeds.collect()).unwrap_or(0.0),
            first_time: rows.first().map(|row| row["time"].clone()).unwrap_or_default(),
        }
    }

    #[track_caller]
    fn assert_are(&self, people: usize, speed_m_per_s: f64, what: &str) {
        let is_as_fast = (self.median_speed_m_per_s / speed_m_per_s - 1.0).abs() < 0.025;
        assert!(self.people == people && is_as_fast, "{what}: {self:?}");
    }
}
