use pedway_testkit::in_checkout;

use crate::support::{pedway, succeeds};

#[test]
fn verbose_and_rust_log_show_each_stage_and_are_silent_unless_asked() {
    let folder = tempfile::tempdir().unwrap();
    let (depth, out) = (folder.path().join("crowd.mcap"), folder.path().join("out"));
    let site = in_checkout("fixtures/two-cameras.toml");
    succeeds(&[&"simulate", &"--site", &site, &"--secs=0.5", &"--out", &depth]);
    let log = |flags: &[&str], rust_log: &str| {
        let mut command = pedway(&[&"replay", &depth, &"--force", &"--out", &out]);
        let output = command.args(flags).env("RUST_LOG", rust_log).output().unwrap();
        assert!(output.status.success());
        String::from_utf8(output.stderr).unwrap()
    };

    for log in [log(&["-v"], ""), log(&[], "pedway_pipeline=debug")] {
        for stage in ["decode", "stitch", "detect", "track", "route", "model"] {
            assert!(log.contains(&format!("frame{{number=14}}:{stage}: ")), "no {stage} in {log}");
        }
        assert!(log.contains("write: a frame is final"), "{log}");
        assert!(log.contains("watch{") && !log.contains("TRACE"), "{log}");
    }
    assert!(log(&["-vv"], "").contains("decode{camera=1}"));
    assert!(!log(&[], "").contains("DEBUG"));
    assert!(log(&[], "pedway=loud").contains("RUST_LOG is ignored"));
}
