//! All depth here is rendered.

use std::fs;

use super::{Desk, Walkers};

impl Desk {
    /// The walkers of a replay, and all that it says.
    fn replay(&self, recording: &str, site: &str) -> (Walkers, String) {
        let said = self.succeeds(&format!("replay {recording} --site {site} --out out --force"));
        (Walkers::of(&self.path("out/trajectories.csv")), said)
    }
}

#[test]
fn a_realsense_db3_brings_its_lens_unit_and_clock() {
    let Some(desk) = Desk::with_cases() else { return };
    let site = desk.read("cases/realsense-db3/site.toml");
    desk.write("bare.toml", site.replace("intrinsics", "# intrinsics"));
    for site in ["bare.toml", "cases/realsense-db3/site-with-topic.toml"] {
        let (walkers, said) = desk.replay("cases/realsense-db3/walk.db3", site);
        walkers.assert_are(1, 1.2, site);
        assert!(said.contains("in 75 frame sets") && !said.contains("WARN"), "{said}");
    }
    let said = desk.succeeds("info cases/realsense-db3-notes/unit.db3");
    assert!(
        ["steps of 0.1 mm", "fx 140.00", "2026-05-28"].iter().all(|it| said.contains(it)),
        "{said}"
    );
    let said = desk.succeeds("info cases/realsense-db3-notes/two");
    let starts: Vec<_> = said
        .lines()
        .filter_map(|it| it.strip_prefix("  times")?.split_whitespace().nth(1))
        .collect();
    assert_eq!(starts, ["20:26:40.000000", "20:26:40.500000"], "{said}");
}

#[test]
fn images_that_are_named_by_their_times_give_the_true_speed_and_date() {
    let Some(desk) = Desk::with_cases() else { return };
    let (walkers, _) =
        desk.replay("cases/names-hold-times/by-time", "cases/names-hold-times/site.toml");
    walkers.assert_are(1, 1.2, "named by time");
    assert!(walkers.first_time.starts_with("2026-05-28"), "{walkers:?}");
}

#[test]
fn floats_in_millimetres_and_swapped_bytes_give_the_walker() {
    let Some(desk) = Desk::with_cases() else { return };
    let site = "cases/no-usable-depth/site.toml";
    assert_eq!(desk.replay("cases/no-usable-depth/float-mm.mcap", site).0.people, 1);
    let (walkers, said) = desk.replay("cases/no-usable-depth/swapped", site);
    assert!(walkers.people == 1 && said.contains("bytes of each pixel swapped"), "{said}");
    desk.says("info cases/no-usable-depth/swapped --verify", "bytes of each pixel swapped");
}

#[test]
fn a_skewed_clock_gives_the_people_of_the_mended_site_and_names_the_offset() {
    let Some(desk) = Desk::with_cases() else { return };
    let (mended, said) =
        desk.replay("cases/clock-skew/skewed.mcap", "cases/clock-skew/site-mended.toml");
    assert!(mended.people == 7 && !said.contains("clocks"), "{said}");
    let expected = desk.read("out/trajectories.csv");
    let (_, said) = desk.replay("cases/clock-skew/skewed.mcap", "cases/clock-skew/site.toml");
    assert!(said.contains("`time_offset_secs = 0.7`"), "{said}");
    assert!(desk.read("out/trajectories.csv") == expected);
}

#[test]
fn folders_of_arrays_are_read_and_trajectories_are_not_taken_for_a_recording() {
    let Some(desk) = Desk::with_cases() else { return };
    for kind in ["npy", "raw"] {
        let line =
            format!("info cases/wrong-advice/{kind} --site cases/wrong-advice/site.toml --verify");
        assert!(!desk.says(&line, "2 of 160x120").contains("warning"));
    }
    desk.says("info cases/wrong-advice/raw", "give a --site with its `intrinsics`");
    desk.says("info cases/wrong-advice/sim.sqlite", "holds trajectories and no depth");
}

/// Writes the frames of the case `raw` to `name`, with each pixel changed.
pub(super) fn write_changed(desk: &Desk, name: &str, change: impl Fn(u16) -> u16) {
    let frame = fs::read(desk.path("cases/wrong-advice/raw/d_Depth_0.raw")).unwrap();
    let pixels = frame.as_chunks().0.iter().map(|&pixel| change(u16::from_le_bytes(pixel)));
    let frame: Vec<u8> = pixels.flat_map(u16::to_le_bytes).collect();
    (0..6).for_each(|number| desk.write(&format!("{name}/{number}.raw"), &frame));
}

#[test]
fn a_run_that_can_see_nothing_says_why_and_info_agrees() {
    let Some(desk) = Desk::with_cases() else { return };
    let site = desk.read("cases/wrong-advice/site.toml");
    let halved = site.replace("140.0", "70.0").replace("79.5", "39.5").replace("59.5", "29.5");
    type Change = fn(u16) -> u16;
    let cases: [(Change, &str, &str); 6] = [
        (|_| 0, &site, "has no readings"),
        (|mm| mm * 10, &site, "set `depth_unit_mm = 0.1`"),
        (|mm| mm / 10, &site, "set `depth_unit_mm = 10.0`"),
        (|mm| mm / 1000, &site, "only 8 bits"),
        (|mm| mm * 14, &site, "not infrared or stretched"),
        (|mm| mm, &halved, "as if it were for another size"),
    ];
    for (change, site, words) in cases {
        write_changed(&desk, "depth", change);
        desk.write("site.toml", site);
        desk.says("replay depth --site site.toml --out out --force", words);
        assert!(desk.read("out/run.json").contains(words));
        desk.says("info depth --site site.toml --verify", words);
    }
}
