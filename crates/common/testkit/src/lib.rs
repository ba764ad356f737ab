//! What the tests of several crates share: where the outside data, the fixtures and the reference
//! Python packages are, and how to wait for another process.
//!
//! ```
//! let Some(recording) = pedway_testkit::shared_data("walker-kinect") else { return };
//! assert!(recording.join("site.toml").exists());
//! ```

mod network;
mod ros2;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::time::{Duration, Instant};

pub use network::is_in_own_network;
pub use ros2::Ros2Camera;

/// A path under the root of the checkout.
pub fn in_checkout(relative: &str) -> PathBuf {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(3);
    root.expect("this crate is three folders below the root").join(relative)
}

/// A path under `../shared/data`. Without it the test is skipped, or fails in CI.
pub fn shared_data(relative: &str) -> Option<PathBuf> {
    required(in_checkout("../shared/data").join(relative))
}

/// The Python that `scripts/setup` prepares. Without it the test is skipped, or fails in CI.
pub fn python() -> Option<Command> {
    required(in_checkout(".venv/bin/python")).map(Command::new)
}

/// `path` if it exists. Otherwise says that the test is skipped, or fails it in CI.
pub fn required(path: PathBuf) -> Option<PathBuf> {
    if path.exists() {
        return Some(path);
    }
    let missing =
        format!("{} is missing; docs/contributing.md says where it comes from", path.display());
    assert!(std::env::var_os("CI").is_none(), "CI skips no test, and {missing}");
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    // Not `eprintln!`, which the test runner hides when a test passes.
    let _ = writeln!(std::io::stderr(), "SKIPPED {test}: {missing}");
    None
}

/// What `look` first finds, when it is asked again and again for up to a minute.
pub fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(60);
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(Instant::now() < deadline, "waited a minute for {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
}

/// Sends a signal such as `TERM`.
pub fn signal(child: &Child, name: &str) {
    let status = Command::new("kill").args(["-s", name, &child.id().to_string()]).status();
    assert!(status.is_ok_and(|status| status.success()), "cannot send {name}");
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_further_crate_is_tested_without_overflow_checks() {
        let manifest = std::fs::read_to_string(super::in_checkout("Cargo.toml")).unwrap();
        let unchecked: Vec<_> = manifest
            .lines()
            .filter(|line| line.replace(' ', "").contains("overflow-checks=false"))
            .filter_map(|line| line.split_whitespace().next())
            .collect();
        // `.ci/run` tests the first again with them, and the other two parse nothing.
        assert_eq!(unchecked, ["pedway-detect", "pedway-sim", "pedway-stitch"]);
    }
}
