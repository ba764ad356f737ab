use std::process::Command;

use pedway_testkit::{in_checkout, python};

use super::{Desk, Walkers};

impl Desk {
    /// The walkers of a file as `convert` reads it, which must give no warning.
    #[track_caller]
    pub(super) fn converted(&self, file_and_flags: &str) -> Walkers {
        let said = self.succeeds(&format!("convert {file_and_flags} out.csv --force"));
        assert!(!said.contains("WARN"), "{file_and_flags}: {said}");
        Walkers::of(&self.path("out.csv"))
    }
}

#[test]
fn each_tools_layout_gives_its_walkers_whether_or_not_it_is_gzipped() {
    let Some(desk) = Desk::with_cases() else { return };
    for (file, flags, people, speed_m_per_s) in [
        ("column-names/atc.csv", "", 6, 1.2),
        ("column-names/crowdit.csv", "", 6, 1.2),
        ("column-names/mot.txt", "--fps 30", 6, 1.2),
        ("column-names/pathfinder.csv", "", 6, 1.2),
        ("column-names/viswalk.txt", "", 6, 1.2),
        ("column-names/atc.csv", "--columns time=1,id=2,x=3,y=4 --unit mm", 6, 1.2),
        ("column-names/mot.txt", "--columns frame=1,id=2,x=8,y=9 --unit m --fps 30", 6, 1.2),
        ("column-names/crowdit.csv", "--columns id=PEDID,time=1,x=posY,y=3", 6, 1.2),
        (
            "column-names/viswalk.txt",
            "--columns id=NO,time=SIMSEC,x=COORDCENTX,y=COORDCENTY --unit m",
            6,
            1.2,
        ),
        ("wrong-advice/atc.csv", "", 6, 1.2),
        ("station-mm/original.csv", "", 6, 1.2),
        ("station-mm/original.csv", "--columns time=timestampms,x=x_pos,y=y_pos --unit mm", 6, 1.2),
        ("station-mm/renamed.csv", "--unit mm", 6, 1.2),
        ("eth-frame-first/four.txt", "", 3, 1.25),
        ("eth-frame-first/four.txt", "--unit m --fps 50", 3, 2.5),
        ("eth-frame-first/obsmat.txt", "--unit m --fps 25", 3, 1.25),
        ("vadere-steps/steps.csv", "", 12, 1.2),
    ] {
        let name = file.split('/').nth(1).unwrap();
        let packed = Command::new("gzip").arg("-c").arg(desk.path("cases").join(file)).output();
        desk.write(&format!("{name}.gz"), packed.unwrap().stdout);
        for path in [format!("cases/{file}"), format!("{name}.gz")] {
            desk.succeeds(&format!("convert {path} out.csv --force {flags}"));
            Walkers::of(&desk.path("out.csv")).assert_are(people, speed_m_per_s, &path);
        }
    }
    desk.converted("cases/station-mm/renamed.parquet --unit mm").assert_are(6, 1.2, "Parquet");
    assert_eq!(desk.converted("cases/wrong-advice/sim.sqlite --fps 25").people, 1);
    for flags in ["", "--fps 25"] {
        assert_eq!(
            desk.converted(&format!("cases/vadere-steps/steps.csv {flags}")).most_at_once,
            12
        );
    }
    desk.converted("cases/eth-frame-first/obsmat.txt");
    assert!(desk.read("out.csv").contains(",3,2.000000,4.000000,"), "y comes after z");
}

#[test]
fn a_file_without_a_header_may_have_spaces_and_empty_rows_but_no_spreadsheet_error() {
    let Some(desk) = Desk::with_cases() else { return };
    for name in ["column-names/atc.csv", "column-names/mot.txt"] {
        let text = desk.read(&format!("cases/{name}"));
        for loose in [text.replace(',', ", "), text.replacen('\n', "\n,,,,,,,\n", 3)] {
            desk.write("loose.csv", loose);
            let fps = if name.contains("mot") { "--fps 30" } else { "" };
            desk.succeeds(&format!("convert loose.csv out.csv --force {fps}"));
            Walkers::of(&desk.path("out.csv")).assert_are(6, 1.2, name);
        }
    }
    for separator in [",", " "] {
        desk.write("error.csv", "#REF!,1,0,0\n1,2,0.1,0\n1,3,0.2,0\n".replace(',', separator));
        let flags = "--columns id=1,frame=2,x=3,y=4 --fps 10 --unit m";
        desk.says(&format!("convert error.csv out.csv --force {flags}"), "line 1: \"#REF!\"");
    }
}

#[test]
fn every_command_that_reads_trajectories_takes_columns_and_doubts_what_cannot_be_people() {
    let Some(desk) = Desk::with_cases() else { return };
    let rows = desk.read("cases/id-minus-one/result.csv");
    desk.write("own.csv", rows.replace("frame,id,x,y", "Rstep,Pid,X_SG,Y_SG"));
    desk.write(
        "site.toml",
        desk.read("cases/wrong-advice/site.toml").replace("[4.4, 6.0]", "[0, 9]"),
    );
    for command in [
        "convert own.csv out.csv --force",
        "measure own.csv --out measured --force",
        "analyze own.csv --out analysed --force --refine mild",
        "fit own.csv --refine mild",
        "evaluate cases/id-minus-one/result.csv --truth own.csv",
        "simulate --motion own.csv --site site.toml --secs 0.1 --out rendered --force",
    ] {
        desk.says(command, "--columns");
        let command = format!("{command} --columns id=Pid,frame=Rstep,x=X_SG,y=Y_SG --fps");
        let (is_success, said) = desk.run(&format!("{command} 30"));
        // Six people are too few for a fit.
        assert!((is_success || command.starts_with("fit")) && !said.contains("hardly"), "{said}");
        desk.says(
            &format!("{command} 60"),
            "hardly people walking, as their median speed is 2.40 m/s",
        );
    }
    let track = "track own.csv --columns frame=1,x=3,y=4 --out tracked --force";
    assert!(!desk.says(track, "people    6").contains("hardly"));
    desk.write("site.toml", desk.read("site.toml").replace("fps = 30", "fps = 60"));
    desk.says(track, "hardly people walking");
}

#[test]
fn labels_with_the_id_minus_one_are_scored_without_identities() {
    let Some(desk) = Desk::with_cases() else { return };
    let line = "evaluate cases/id-minus-one/result.csv --truth cases/id-minus-one/labels.csv";
    let said = desk.says(&format!("{line} --format json"), "identities and routes are not scored");
    assert!(said.contains("\"precision\": 1.0") && said.contains("\"recall\": 1.0"), "{said}");
}

#[test]
fn each_simulators_file_gives_pedpys_people_and_positions() {
    let (Some(desk), Some(mut python)) = (Desk::with_cases(), python()) else { return };
    // The archive's file is converted as the message says.
    std::fs::copy(desk.path("data/simulators/archive.h5"), desk.path("Jülich's.h5")).unwrap();
    let said = desk.says("convert Jülich's.h5 out.csv", "pip install h5py");
    let mut shell = Command::new("sh");
    shell.args(["-c", said.lines().last().unwrap()]).current_dir(&desk.0);
    shell.env("PATH", format!("{}:/bin", in_checkout(".venv/bin").display()));
    assert!(shell.status().unwrap().success());

    for (name, file) in [
        ("archive", "Jülich's.h5.csv"),
        ("crowdit", "data/simulators/crowdit.csv.gz"),
        ("jupedsim", "data/simulators/jupedsim.sqlite"),
        ("pathfinder", "data/simulators/pathfinder.csv"),
        ("vadere", "data/simulators/vadere.traj --fps 25"),
    ] {
        desk.converted(file);
        std::fs::rename(desk.path("out.csv"), desk.path(&format!("{name}.csv"))).unwrap();
    }
    python.arg(in_checkout("crates/study/dataset/tests/dataset/other_tools.py")).arg("simulators");
    let output = python.arg(desk.path("data/simulators")).arg(desk.0.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
