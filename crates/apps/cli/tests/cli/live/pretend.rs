//! Pretend cameras behind both vendors' interfaces. `scripts/setup-cameras` builds them.

use std::path::{Path, PathBuf};
use std::process::Command;

use pedway_core::Site;
use pedway_testkit::{in_checkout, required};

/// A machine with some cameras plugged in, and a folder to work in.
pub(crate) struct Bench {
    driver: &'static str,
    library: PathBuf,
    pub(crate) cameras: &'static str,
    folder: tempfile::TempDir,
}

impl Bench {
    /// `pretend_openni2.cpp` lists the cameras.
    pub(crate) fn openni2(cameras: &'static str) -> Option<Self> {
        Self::new("openni2", ".cache/openni2/libOpenNI2.so.0", cameras)
    }

    /// `pretend_orbbec.cpp` lists the cameras.
    pub(crate) fn orbbec(cameras: &'static str) -> Option<Self> {
        Self::new("orbbec", ".cache/pretend-orbbec/libOrbbecSDK.so", cameras)
    }

    fn new(driver: &'static str, library: &str, cameras: &'static str) -> Option<Self> {
        let library = required(in_checkout(library))?;
        Some(Self { driver, library, cameras, folder: tempfile::tempdir().unwrap() })
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pedway"));
        command.args(words.split_whitespace()).current_dir(&self.folder);
        command.env("PEDWAY_DRIVER", self.driver).env("PEDWAY_LIBRARY", &self.library);
        command.env("PRETEND_CAMERAS", self.cameras);
        command
    }

    /// Runs pedway, asserts its exit code, and gives all that it printed.
    pub(crate) fn exits_with(&self, code: i32, words: &str) -> String {
        let output = self.command(words).output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(code), "{words}: {printed}");
        printed
    }

    pub(crate) fn site(&self, name: &str) -> Site {
        Site::load(&self.path(name)).unwrap()
    }

    /// Writes `site.toml` with one camera for each of `keys`, named `cam0` and on.
    pub(crate) fn write_site(&self, keys: &[&str]) {
        let camera = |(index, keys)| {
            format!("[[camera]]\nid = 'cam{index}'\nposition = [0, 0, 3]\n{keys}\n")
        };
        let cameras: String = keys.iter().enumerate().map(camera).collect();
        let head = "live.patience_secs = 1\narea = { x = [-1, 1], y = [-1, 1] }\n";
        std::fs::write(self.path("site.toml"), head.to_owned() + &cameras).unwrap();
    }
}

/// Asserts that `report` has a line with each start and words.
pub(crate) fn assert_lines(report: &str, lines: &[(&str, &str)]) {
    for (start, words) in lines {
        let is_it = |line: &str| line.starts_with(start) && line.contains(words);
        assert!(report.lines().any(is_it), "no {start:?} with {words:?} in:\n{report}");
    }
}
