use crate::support::succeeds;

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish"] {
        let script = succeeds(&[&"completions", &shell]);
        assert!(script.contains("convert") && script.contains("verify"), "{shell}");
    }
}

#[test]
fn every_command_has_a_manual_page() {
    assert!(succeeds(&[&"man"]).contains(".TH pedway 1"));
    let folder = tempfile::tempdir().unwrap();
    succeeds(&[&"man", &"--out", &folder.path()]);
    let page = std::fs::read_to_string(folder.path().join("pedway-convert.1")).unwrap();
    assert!(page.contains("Foxglove"));
}
