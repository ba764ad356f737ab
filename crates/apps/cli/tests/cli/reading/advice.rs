//! Each message that names a flag or a setting, and what happens when that is followed.

use std::process::Command;

use pedway_testkit::in_checkout;

use super::Desk;
use super::recordings::write_changed;

/// The arguments that draw a message, words of it, and the arguments that it leads to. `+` stands for
/// the first arguments.
type Advice<'a> = (&'a str, &'a str, &'a str);

impl Desk {
    #[track_caller]
    fn assert_advice_works(&self, cases: &[Advice]) {
        let mut faults = Vec::new();
        for (first, words, then) in cases {
            let (_, said) = self.run(first);
            if !said.contains(words) {
                faults.push(format!("{first} does not say {words:?}, but: {said}"));
            }
            let then = then.replacen('+', first, usize::from(then.starts_with('+')));
            let (is_success, said) = self.run(&then);
            if !is_success || said.contains(words) {
                faults.push(format!("{then} does not help: {said}"));
            }
        }
        assert!(faults.is_empty(), "{}", faults.join("\n"));
    }

    /// Writes a copy of `from` with one change.
    fn amend(&self, from: &str, [old, new]: [&str; 2], to: &str) {
        let text = self.read(from);
        assert!(text.contains(old), "{from} has no {old:?}");
        self.write(to, text.replacen(old, new, 1));
    }
}

#[test]
fn following_the_advice_on_a_trajectory_file_works() {
    let Some(desk) = Desk::with_cases() else { return };
    let (plain, timed) = ("cases/id-minus-one/result.csv", "cases/station-mm/renamed.csv");
    desk.write("plain.csv", desk.read(plain));
    desk.write("plain.txt", desk.read(plain));
    desk.amend(plain, ["frame,id,x,y\n", ""], "bare.txt");
    desk.amend(plain, ["frame,id,x,y\n", "a,b,c,d\n"], "odd.csv");
    desk.amend(plain, ["frame,id,x,y\n", "Positions in cm\nframe,id,x,y\n"], "titled.csv");
    desk.amend(plain, ["frame,id,x,y\n", "# framerate: 30\nframe,id,x (m),y\n"], "stated.csv");
    desk.write("ms.csv", desk.read(timed).replace("16000000", "").replace("x,y", "x (mm),y (mm)"));
    desk.amend("ms.csv", ["timestamp", "time (ms)"], "headed.csv");
    desk.write("unclear.txt", "1 1 0 0\n1 2 1 0\n2 1 0 1\n2 2 1 1\n");
    desk.write("mot/gt/gt.txt", desk.read("cases/column-names/mot.txt"));
    desk.write("mot/seqinfo.ini", "[Sequence]\nframeRate=30\nseqLength=80\n");
    desk.converted("mot/gt/gt.txt").assert_are(6, 1.2, "with seqinfo.ini");
    desk.assert_advice_works(&[
        ("convert plain.csv o.csv --force", "give it with --fps", "+ --fps 30"),
        ("convert plain.txt o.csv --force --fps 30", "give it with --unit", "+ --unit m"),
        ("convert titled.csv o.csv --force --fps 30", "give --unit", "+ --unit m"),
        (
            "convert odd.csv o.csv --force --fps 30",
            "as in --columns",
            "+ --columns id=b,frame=1,x=3,y=4",
        ),
        (
            "convert unclear.txt o.csv --force --fps 1 --unit m",
            "as in --columns id=1,frame=2,x=3,y=4",
            "+ --columns id=1,frame=2,x=3,y=4",
        ),
        ("convert bare.txt o.csv --force", "give it with --fps", "+ --fps 30"),
        (
            "convert stated.csv o.csv --force --unit cm",
            "leave the flag out",
            "convert stated.csv o.csv --force",
        ),
        (
            "convert headed.csv o.csv --force --fps 12",
            "leave --fps out",
            "convert headed.csv o.csv --force",
        ),
        ("measure ms.csv --out m", "as in `time (s)` or `time (ms)`", "measure headed.csv --out m"),
        ("convert cases/station-mm/renamed.csv o.csv --force", "check --unit", "+ --unit mm"),
        (
            "convert cases/eth-frame-first/four.txt o.csv --force",
            "--fps gives another",
            "+ --fps 15",
        ),
        ("convert plain.csv o.csv --fps 30", "pass --force", "+ --force"),
        ("convert plain.csv o.xlsx --fps 30", "end OUT so", "convert plain.csv o.parquet --fps 30"),
        (
            "convert plain.csv p.csv --fps 30 --ros",
            "are for recordings",
            "convert plain.csv p.csv --fps 30",
        ),
        (
            "measure cases/id-minus-one/labels.csv --out l",
            "`pedway track`",
            "track cases/id-minus-one/labels.csv --out l",
        ),
        (
            "info cases/wrong-advice/sim.sqlite",
            "`pedway measure`",
            "measure cases/wrong-advice/sim.sqlite --fps 25 --out s",
        ),
        ("evaluate plain.txt --truth plain.csv", "--result-unit", "+ --result-unit m"),
        (
            "evaluate odd.csv --truth plain.csv",
            "--result-columns",
            "+ --result-columns id=2,frame=1,x=3,y=4",
        ),
        (
            "evaluate plain.csv --truth unclear.txt --unit m --columns id=1,frame=2,x=3,y=4",
            "pass --all-frames",
            "+ --all-frames",
        ),
        (
            "measure stated.csv --out n --force",
            "Give a site with --site",
            "+ --site cases/wrong-advice/site.toml",
        ),
    ]);
}

#[test]
fn following_the_advice_on_a_recording_works() {
    let Some(desk) = Desk::with_cases() else { return };
    desk.write("site.toml", desk.read("cases/wrong-advice/site.toml"));
    write_changed(&desk, "raw", |mm| mm);
    write_changed(&desk, "tenths", |mm| mm * 10);
    let with_key = |key: &str, name| desk.write(name, desk.read("site.toml") + key);
    with_key("depth_unit_mm = 0.1", "tenths.toml");
    with_key("topic = '/cam1/depth/image_raw'", "topic.toml");
    desk.amend("site.toml", ["cam0", "gate"], "gate.toml");
    desk.amend("site.toml", ["intrinsics", "# intrinsics"], "lensless.toml");
    desk.amend("site.toml", ["width = 160", "width = 80"], "narrow.toml");
    desk.amend("site.toml", ["fx = 140.0", "fx = 570.0"], "long.toml");
    desk.amend("site.toml", ["fps", "fsp"], "typo.toml");
    desk.write("example.toml", desk.succeeds("init --example"));
    let skewed = "cases/clock-skew/skewed.mcap";
    desk.write("skewed.mcap", std::fs::read(desk.path(skewed)).unwrap());
    desk.write("weak.csv", "frame,x,y,score\n0,3,5,0.1\n");
    with_key("[detect]\nthreshold = 0.1", "weak.toml");
    desk.assert_advice_works(&[
        ("replay cases/wrong-advice/npy --out a", "pass one with --site", "+ --site site.toml"),
        (
            "replay cases/wrong-advice/npy --out b",
            "`pedway init`",
            "init cases/wrong-advice/npy --out drafted.toml",
        ),
        ("init cases/wrong-advice/npy --force --out d.toml", "pass --focal-px", "+ --focal-px 140"),
        ("info raw", "give a --site", "+ --site site.toml"),
        (
            "info tenths --site site.toml",
            "set `depth_unit_mm = 0.1`",
            "info tenths --site tenths.toml",
        ),
        (
            "info raw --site narrow.toml",
            "give the site the intrinsics",
            "info raw --site site.toml",
        ),
        ("info raw --site long.toml", "scale `fx`", "info raw --site site.toml"),
        (
            "replay raw --site lensless.toml --out c",
            "add `intrinsics",
            "replay raw --site site.toml --out c",
        ),
        (
            "info skewed.mcap --site gate.toml",
            "as its `topic`",
            "info skewed.mcap --site topic.toml",
        ),
        (
            "info skewed.mcap",
            "`time_offset_secs = 0.7`",
            "+ --site cases/clock-skew/site-mended.toml",
        ),
        ("info raw --site typo.toml", "`pedway init --example`", "init --draw example.toml"),
        (
            "convert skewed.mcap e.csv",
            "`pedway replay`",
            "replay skewed.mcap --out e --site cases/clock-skew/site.toml",
        ),
        ("convert skewed.mcap f --ros", "end OUT in .mcap", "convert skewed.mcap f.mcap --ros"),
        (
            "detect raw --site site.toml --out g.parquet",
            "end --out in .csv",
            "detect raw --site site.toml --out g.csv",
        ),
        (
            "render raw --site site.toml --out h.mp4",
            "takes a .gif",
            "render raw --site site.toml --out h.gif",
        ),
        (
            "simulate --site site.toml --secs 0.1 --out i.bag",
            "end --out in .mcap",
            "simulate --site site.toml --secs 0.1 --out i.mcap",
        ),
        ("track weak.csv --out j", "lower detect.threshold", "+ --force --site weak.toml"),
        (
            "run --from raw --site site.toml --out k --listen 127.0.0.1:0 --budget-gb 1",
            "add --record",
            "+ --record",
        ),
        (
            "run --site site.toml --from raw --out a --listen 127.0.0.1:0",
            "choose another --out",
            "run --site site.toml --from raw --out l --listen 127.0.0.1:0",
        ),
    ]);
}

#[test]
fn no_message_points_into_the_source_tree() {
    // Such a path in quotes, on a line that is no comment and includes no file.
    let pattern = r#"^[^/!]*"[^"]*\b(config|docs|docker|fixtures|scripts)/[a-z]|^\s+[^/"]*\b(config|docs|scripts)/[a-z]"#;
    let mut grep = Command::new("grep");
    grep.args(["-rnE", "--include=*.rs", "--exclude=tests.rs", pattern]);
    grep.args(["tests", "examples", "testkit"].map(|name| format!("--exclude-dir={name}")));
    let found = grep.arg(in_checkout("crates")).output().unwrap();
    let lines = String::from_utf8(found.stdout).unwrap();
    let is_of_tests = |line: &str| line.contains("in_checkout(") || line.contains("#[ignore");
    let messages: Vec<_> = lines.lines().filter(|line| !is_of_tests(line)).collect();
    assert!(found.status.code() != Some(2) && messages.is_empty(), "{messages:#?}");
}
