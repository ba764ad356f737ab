//! A site file is read exactly, or refused with its line, cause and remedy.

use pedway_core::Site;

const SMALL: &str = r#"name = "hall"
[area]
x = [0, 4]
y = [0, 3]

[[camera]]
id = "north"
intrinsics = { width = 640, height = 480, fx = 570, fy = 570, cx = 319.5, cy = 239.5 }
position = [2, 1.5, 4]
rotation_deg = [0, 0, 0]
"#;

fn refusal(from: &str, to: &str) -> String {
    assert!(SMALL.contains(from));
    Site::parse(&SMALL.replace(from, to), "hall.toml").expect_err("a bad site").to_string()
}

#[test]
fn the_glow_site_survives_being_written_out() {
    let site = Site::glow();
    assert_eq!(site.cameras.len(), 8);
    assert_eq!(Site::parse(&site.to_toml(), "copy").unwrap(), site);
}

#[test]
fn each_fault_is_named_with_its_line() {
    for (from, to, expected) in [
        ("rotation_deg", "rotation", "hall.toml, line 10: unknown key `rotation`"),
        ("1.5, 4]", "1.5, -4]", "hall.toml, line 9: camera \"north\": `position` puts"),
        ("1.5, 4]", "1.5, 4200]", "from 1 to 30 m"),
        ("[0, 0, 0]", "[180, 0, 0]", "line 10: camera \"north\": `rotation_deg`"),
        ("[0, 0, 0]", "[nan, 0, 0]", "does not face the floor"),
        ("x = [0, 4]", "x = [4, 0]", "line 3: `area.x` is [4, 0]"),
        ("x = [0, 4]", "x = [0, 4000]", "the limit is 500"),
        ("width = 640", "width = 64000", "line 8: camera \"north\": `intrinsics.width`"),
        ("\"north\"", "\"../north\"", "`id` names a folder"),
        ("name = \"hall\"", "version = 2\nnew_key = 1", "upgrade pedway"),
        ("name = \"hall\"", "fps = 0", "line 1: `fps` is 0"),
    ] {
        let message = refusal(from, to);
        assert!(message.contains(expected), "{to}: {message}");
    }
}

#[test]
fn a_file_saved_by_notepad_reads_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("site.toml");
    let marked = format!("\u{feff}{}", SMALL.replace('\n', "\r\n"));
    let utf16 = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [marked.clone().into_bytes(), utf16] {
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(Site::load(&path).unwrap(), Site::parse(SMALL, "clean").unwrap());
    }
    std::fs::write(&path, b"fps = 30\nname = \"caf\xe9\"").unwrap();
    assert!(Site::load(&path).unwrap_err().to_string().contains("line 2 is neither UTF-8"));
}
