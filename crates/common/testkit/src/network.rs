//! A network of a test's own, for libraries that announce themselves to whoever is near.

use std::io::Write;
use std::process::Command;

/// Set for the test that runs in the namespace.
const MARK: &str = "PEDWAY_TEST_OWN_NETWORK";

/// Whether the calling test is in a network namespace of its own, which has only loopback. If it is
/// not, this runs it again in one and fails if that fails, so the caller need only return.
#[must_use]
pub fn is_in_own_network() -> bool {
    if std::env::var_os(MARK).is_some() {
        return true;
    }
    let thread = std::thread::current();
    let test = thread.name().expect("the runner names each thread for its test");
    let script = r#"PATH=$PATH:/usr/sbin:/sbin && ip link set lo up && exec "$@""#;
    let mut command = Command::new("unshare");
    command.args(["-rn", "sh", "-c", script, "sh"]).env(MARK, "1");
    command.arg(std::env::current_exe().expect("a test program")).args(["--exact", test]);
    for name in ["ROS_DOMAIN_ID", "ROS_LOCALHOST_ONLY", "ROS_AUTOMATIC_DISCOVERY_RANGE"] {
        command.env_remove(name);
    }
    let output = command.output().expect("`unshare` is installed");
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    assert!(output.status.success() && stdout.contains(" 1 passed;"), "{stdout}{stderr}");
    for skipped in stderr.lines().filter(|line| line.starts_with("SKIPPED")) {
        let _ = writeln!(std::io::stderr(), "{skipped}");
    }
    false
}
