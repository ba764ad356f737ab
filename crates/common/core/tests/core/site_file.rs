//! A site file is read exactly, or refused with its line, cause and remedy.

use std::error::Error;
use std::io;

use pedway_core::site::{Line, ModelVariant, Variant, Zone};
use pedway_core::{Site, SiteError};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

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
fn a_newer_format_can_be_told_from_an_impossible_one() {
    let error = |version| Site::parse(&format!("version = {version}\n{SMALL}"), "a").unwrap_err();
    assert!(matches!(error(7), SiteError::NewerVersion { version: 7, newest_supported: 1, .. }));
    assert_eq!(
        error(7).to_string(),
        "a: site format 7, but this pedway reads 1 to 1; upgrade pedway"
    );
    assert!(matches!(error(0), SiteError::Invalid { .. }));
}

#[test]
fn a_missing_file_has_the_systems_error_as_its_source() {
    let error = Site::load(&tempfile::tempdir().unwrap().path().join("site.toml")).unwrap_err();
    let source = error.source().unwrap().downcast_ref::<io::Error>().unwrap();
    assert_eq!(source.kind(), io::ErrorKind::NotFound);
}

#[test]
fn a_camera_without_intrinsics_is_identified() {
    let site = Site::parse(&SMALL.replace("intrinsics", "# intrinsics"), "hall.toml").unwrap();
    assert_eq!(site.cameras[0].lens().err().unwrap().camera_id(), "north");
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

#[test]
fn a_site_of_version_1_opens_whole() {
    let text = include_str!("../../../../../fixtures/site-1.toml");
    let site = Site::parse(text, "site-1.toml").unwrap();
    let right = &site.cameras[1];
    assert_eq!(
        (right.depth_unit_mm, right.mirrored, right.usb_port.as_deref()),
        (0.5, true, Some("2-1.3"))
    );
    assert_eq!((site.model.kappa, site.routes.len()), (0.04, 2));
    assert_eq!(Site::parse(&site.to_toml(), "copy").unwrap(), site);
}

#[test]
fn streams_and_herding_survive_being_written_out_and_a_wrong_stream_is_named() {
    let route = |name| format!("[[route]]\nname = '{name}'\nzone = [[0, 0], [4, 0], [4, 3]]\n");
    let model = "[model]\nvariant = 'herding'\nroutes = ['a', 'b']\nkappa_scales = [1, 2]\n\
                 [[model.stream]]\nroutes = ['d', 'c']\nv0 = 1.4\n";
    let text = [SMALL, &["a", "b", "c", "d"].map(route).concat(), model].concat();
    let site = Site::parse(&text, "hall.toml").unwrap();
    assert_eq!(Site::parse(&site.to_toml(), "copy").unwrap(), site);
    assert_eq!(
        (site.model.variant, site.model.model_variant()),
        (Variant::Full, ModelVariant::Herding)
    );
    let streams = site.streams();
    assert_eq!((&streams[1].routes[..], streams[1].model.v0), (&[3, 2][..], 1.4));

    for (from, to, words) in [
        ("'d', 'c'", "'d', 'e'", "line 28: model.stream \"d, e\": `routes` has \"e\", which is no"),
        ("'d', 'c'", "'d', 'a'", "repeats \"a\""),
        ("'d', 'c'", "'d'", "two or more"),
        ("v0 = 1.4", "v0 = 0", "line 29"),
        ("[1, 2]", "[1, 2, 3]", "has 3 values and `routes` has 2"),
        ("[1, 2]", "[1, nan]", "from 0.01 to 100"),
    ] {
        let error = Site::parse(&text.replace(from, to), "hall.toml").unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn the_glow_file_explains_every_key_and_shows_the_true_defaults() {
    let glow = include_str!("../../../../../config/glow-2019.toml");
    let every_key =
        Site::parse(include_str!("../../../../../fixtures/site-1.toml"), "all").unwrap().to_toml();
    for (key, _) in every_key.lines().filter_map(|line| line.split_once(" = ")) {
        assert!(glow.contains(&format!("{key} = ")), "{key} is not explained");
    }

    fn uncommented(line: &str) -> &str {
        let is_key =
            |key: &str| key != "weights" && key.chars().all(|c| c.is_alphanumeric() || c == '_');
        let setting = line.strip_prefix("# ").filter(|rest| {
            rest.starts_with("[[") || rest.split_once(" = ").is_some_and(|(key, _)| is_key(key))
        });
        setting.unwrap_or(line)
    }
    let (settings, _cameras) = glow.split_once("\n[[camera]]").unwrap();
    let spelt_out =
        Site::parse(&settings.lines().map(uncommented).collect::<Vec<_>>().join("\n"), "all")
            .unwrap();
    let mut expected = Site::glow();
    expected.cameras.clear();
    // These have no default, and show an example.
    expected.timezone = Some("Europe/Amsterdam".into());
    expected.lines.push(Line::new("middle", spelt_out.lines[0].points.clone()));
    expected.zones.push(Zone::new("centre", spelt_out.zones[0].polygon.clone()));
    expected.zones[0].max_density_per_m2 = Some(2.0);
    assert_eq!(spelt_out, expected);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_value_in_any_place_is_read_back_or_refused_by_name(
        line: prop::sample::Index,
        value in "nan|-inf|1e308|-1|0|0.5|99999999999|true|\"\"|\\[\\]|\\[nan, 1\\]|\\[0, 0, 0\\]|\\PC{0,6}",
    ) {
        let mut lines: Vec<String> = include_str!("../../../../../fixtures/site-1.toml").lines().map(String::from).collect();
        let line = line.get_mut(&mut lines);
        *line = format!("{} = {value}", line.split(" = ").next().unwrap());
        match Site::parse(&lines.join("\n"), "edited.toml") {
            Ok(site) => prop_assert_eq!(Site::parse(&site.to_toml(), "copy").unwrap(), site),
            Err(error) => prop_assert!(error.to_string().starts_with("edited.toml")),
        }
    }
}
