use std::ops::Range;

use crate::{CORRIDOR, Folder, Row, says, time_of, walk};

/// Writes a period of a run with two cameras, of which `cameras_ok` says how many work in a frame.
fn period(
    folder: &Folder,
    name: &str,
    rows: &[Row],
    frames: Range<u64>,
    cameras_ok: fn(u64) -> u64,
) {
    let lines = frames.map(|frame| format!("{},{frame},{}\n", time_of(frame), cameras_ok(frame)));
    let occupancy = format!("time,frame,cameras_ok\n{}", lines.collect::<String>());
    folder.write(&format!("{name}/occupancy.csv"), &occupancy);
    folder.write(&format!("{name}/site.toml"), CORRIDOR);
    folder.timed(&format!("{name}/trajectories.csv"), rows);
}

#[test]
fn a_run_is_read_across_its_hours_and_time_with_no_camera_is_a_gap() {
    let (folder, rows) = (Folder::new(), walk(0, 80));
    period(&folder, "run/hours/first", &rows[..20], 0..100, |_| 2);
    period(&folder, "run", &rows[20..], 100..400, |frame| [2, 2, 0, 1][frame as usize / 100]);
    let summary = folder.measure(&[folder.0.path().join("run")]);

    assert_eq!(folder.rows("origin-destination.csv", ""), ["west,east,0,1"]);
    assert_eq!(
        (folder.rows("zones.csv", "").len(), folder.rows("crossings.csv", "").len()),
        (300, 1)
    );
    assert!(says(&summary.warnings, "Every camera was down for 10 s"), "{summary:?}");
    assert!(says(&summary.warnings, "Some cameras were down for 10 s"));
    assert!(
        folder.result("density.svg").contains("no data") && !says(&summary.warnings, "changed")
    );
}

#[test]
fn a_change_of_site_within_a_run_heads_the_report() {
    let folder = Folder::new();
    period(&folder, "run/hours/first", &walk(0, 0), 0..100, |_| 2);
    period(&folder, "run", &walk(2, 100), 100..200, |_| 2);
    folder.write("run/site.toml", &CORRIDOR.replace("[[2, 2], [2, 0]]", "[[3, 2], [3, 0]]"));
    folder.measure(&[folder.0.path().join("run")]);
    let warning = "<p class=\"warning\">The site changed within the data (lines)";
    assert!(folder.result("report.html").contains(warning));
}
