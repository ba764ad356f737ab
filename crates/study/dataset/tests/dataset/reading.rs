use pedway_core::Timestamp;
use pedway_dataset::{CSV_HEADER, ReadOptions, Reader, Row, Unit};

use crate::{AS_STATED, read, saved};

const CM_AT_25: ReadOptions = ReadOptions { unit: Some(Unit::Centimetres), fps: Some(25.0) };

#[test]
fn every_way_of_stating_the_unit_and_rate_gives_metres() {
    for (name, content, options) in [
        ("a.txt", "# framerate: 25 fps\n# id frame x/cm y/cm z/cm\n7 3 150 20 176", AS_STATED),
        ("a.txt", "#framerate: 25\n#X,Y: coordinates (in mm)\n\n7\t3\t1500\t200\t1760", AS_STATED),
        (
            "a.txt",
            "# lag in ms\n# Frame ID X [m] Y [m] Z [m]\n# Frame rate = 25,0\n3 7 1,5 0,2 1,76",
            AS_STATED,
        ),
        ("a.txt", "# fps: 25\n# unit: cm\n7 3 150 20 176", AS_STATED),
        (
            "a.csv",
            "Run 3, 5 x 4 grid, heights in mm, framerate 25\nframe,id,x,y,z\n3,7,1.5,0.2,1.76",
            AS_STATED,
        ),
        ("a.csv", "Heads, frame, id, x, y\nframe,id,x,y (cm),z\n3,7,150,20,176", CM_AT_25),
        ("a.TXT", "7 3 150 20 176 99", CM_AT_25),
        ("a.csv", "frame,id,x,y,height\n3,7,150,20,176", CM_AT_25),
        ("a.csv", "Frame;ID;X (cm);Y (cm);Height (m)\n3;7;150;20;1,76", CM_AT_25),
    ] {
        let file = read(name, content, options).unwrap();
        let point = &file.points[0];
        let values = (point.frame, point.id, point.position_m, point.height_m, file.fps().unwrap());
        assert_eq!(values, (3, 7, [1.5, 0.2], Some(1.76), 25.0), "{content}");
    }
}

#[test]
fn what_is_missing_or_contradicted_is_never_guessed() {
    for (name, content, options, words) in [
        ("a.txt", "# framerate: 25\n# x in ms\n1 1 1 1", AS_STATED, "give it with --unit"),
        ("a.txt", "# id frame x/m y/m\n1 1 1 1", AS_STATED, "give it with --fps"),
        ("a.txt", "# id frame x/m y/m\n1 1 1 1", CM_AT_25, "states metres, but --unit gives"),
        ("a.txt", "# framerate: 16\n1 1 1 1", CM_AT_25, "states 16.0, but --fps gives 25.0"),
        ("a.txt", "# framerate: 0\n# id frame x/m y/m", AS_STATED, "frame rate of 0"),
        ("a.txt", "# x in cm\n# id frame x/m y/m\n1 1 1 1", AS_STATED, "more than one unit"),
        ("a.txt", "# framerate: unknown (camera 2)\n# unit: m\n1 1 1 1", AS_STATED, "with --fps"),
        ("a.txt", "# frame pid x/m y/m\n1 1 1 1", CM_AT_25, "--columns"),
        ("a.csv", "camera positions in mm\nframe,id,x,y\n1,1,1,1", AS_STATED, "give --unit"),
        ("a.csv", "x and y in cm, z in m\nframe,tracked_object,x,y\n1,1,1,1", AS_STATED, "--unit"),
        ("a.csv", "frame;id;x (mm);y (mm)\n1;1;1.234;950", AS_STATED, "thousands separator"),
        ("a.csv", "frame,id,x,y\n9000000000000000000,1,1,1", CM_AT_25, "years 1 to 9999"),
        ("a.csv", "frame,id,x (px),y\n", AS_STATED, "\"px\" is not m, cm or mm"),
        ("a.csv", "frame,id,x,y\n1,1,1,1\n2,1,,1", AS_STATED, "a.csv, line 3: has no `x`"),
        ("a.csv", "frame,id,x,y\n1,1,1,1e300", AS_STATED, "past the limit"),
        ("a.csv", "frame,id,x,y\n1,4,1,1\n1,4,2,2", AS_STATED, "id 4 is in frame 1 twice"),
        ("a.parquet", "frame,id,x,y\n", AS_STATED, "cannot be read as Parquet"),
        ("a.xlsx", "PK\x03\x04", AS_STATED, "CSV"),
    ] {
        let error = read(name, content, options).and_then(|file| file.fps()).expect_err(content);
        assert!(error.to_string().contains(words), "{content:?} gave: {error}");
    }
}

#[test]
fn frames_are_counted_from_jittered_times_across_an_empty_stretch() {
    let frames = (0..200).chain(500..700);
    let rows = frames.clone().map(|frame| {
        let jitter_secs = f64::from(frame * 7 % 5) * 1e-3;
        format!("{:.6},1,0,0\n", 1.6e9 + f64::from(frame) / 30.0 + jitter_secs)
    });
    let file =
        read("a.csv", format!("time,id,x,y\n{}", rows.collect::<String>()), AS_STATED).unwrap();
    assert_eq!(file.fps().unwrap(), 30.0);
    assert!(file.points.iter().map(|point| point.frame as u32).eq(frames));
}

/// Two people at 1 m/s and 25 Hz, in every `step`th frame. `line` spells a frame, an id and x.
fn walk(header: &str, step: usize, line: impl Fn(f64, u32, f64) -> String) -> String {
    let frames = (0..200).step_by(step).map(f64::from);
    let rows = frames.flat_map(|frame| [0, 1].map(|id| line(frame, id, frame / 25.0) + "\n"));
    format!("{header}\n{}", rows.collect::<String>())
}

#[test]
fn speeds_are_right_with_every_tenth_frame_and_with_empty_velocity_columns() {
    let at_25 = ReadOptions { fps: Some(25.0), ..AS_STATED };
    for content in [
        walk("frame,id,x,y", 10, |frame, id, x| format!("{frame},{id},{x},0")),
        // One person in every frame, and one at uneven steps of 2 and 3.
        walk("frame,id,x,y", 1, |frame, id, x| {
            match id == 0 || frame % 5.0 == 0.0 || frame % 5.0 == 2.0 {
                true => format!("{frame},{id},{x},0"),
                false => String::new(),
            }
        }),
        walk("time,id,x,y", 2, |_, id, x| format!("{x},{id},{x},0")),
        walk("frame,id,x,y,vx_sav,vy_sav", 1, |frame, id, x| format!("{frame},{id},{x},0,,")),
    ] {
        let mut speeds = Vec::new();
        let note = |row: &Row| {
            speeds.push(row.velocity_m_per_s.unwrap()[0]);
            Ok(())
        };
        Reader::visit_smoothed(&saved("a.csv", content).1, at_25, note).unwrap();
        assert!(
            speeds.len() >= 40 && speeds.iter().all(|it| (it - 1.0).abs() < 1e-9),
            "{speeds:?}"
        );
    }
}

#[test]
fn times_that_contradict_the_rate_are_refused() {
    let timed = walk("time,id,x,y", 1, |_, id, x| format!("{x},{id},{x},0"));
    let error = read("a.csv", timed, ReadOptions { fps: Some(10.0), ..AS_STATED }).unwrap_err();
    assert!(error.to_string().contains("show 25 frames a second, not 10"), "{error}");
}

#[test]
fn a_rate_that_is_not_round_is_kept() {
    let rows = (0..300).map(|frame| format!("{frame},{:.6},1,0,0\n", f64::from(frame) / 29.97));
    let content = format!("frame,time,id,x,y\n{}", rows.collect::<String>());
    assert_eq!(read("a.csv", content, AS_STATED).unwrap().fps().unwrap(), 29.97);
}

#[test]
fn a_large_file_gives_every_row_once_and_in_order_whatever_is_found_late_in_it() {
    const ROWS: u64 = 12_000;
    let padding = "p".repeat(400);
    let row =
        |id: u64| format!("{id},{id},1,2,3,4,{},{padding}\n", ["A", "", "B2"][id as usize % 3]);
    let start: String = (0..ROWS).map(row).collect();
    for (end, refused_id, expected) in [
        ("12000,12000,1,2,3,4,A,", None, Ok(ROWS + 1)),
        ("12000,12000,1,2,3,4,A,\"two\nlines\"\n", None, Ok(ROWS + 1)),
        ("12000,12000,oops,2,3,4,A,\n", None, Err("line 12002: \"oops\"")),
        ("", Some(9000), Err("line 9002: refused")),
    ] {
        let (_folder, path) =
            saved("a.csv", format!("time,id,x,y,vx_sav,vy_sav,route,z2\n{start}{end}"));
        let mut next_id = 0;
        let outcome = Reader::visit_smoothed(&path, AS_STATED, |row| {
            assert_eq!((row.id, row.route), (next_id, ["A", "", "B2"][next_id as usize % 3]));
            next_id += 1;
            if refused_id == Some(row.id) { Err("refused".to_owned()) } else { Ok(()) }
        });
        match expected {
            Ok(rows) => assert_eq!(outcome.map(|()| next_id).unwrap(), rows),
            Err(words) => assert!(outcome.unwrap_err().to_string().contains(words), "{words}"),
        }
    }
}

#[test]
fn a_large_file_of_ours_is_read_back_exactly_with_or_without_its_last_four_columns() {
    let row = |id: u64| Row {
        time: Some(Timestamp::of_untimed_frame(id, 30.0)),
        frame: Some(id),
        smoothed_m: Some([id as f64 / 8.0, -0.25]),
        // One late row takes its piece of the file off the fastest path.
        velocity_m_per_s: (id != 20_000).then_some([-1.5, 0.125]),
        height_m: (!id.is_multiple_of(5)).then_some(1.75),
        route: ["A", "", "by_the_pillar"][id as usize % 3],
        interpolated: [Some(false), Some(true), None, None][id as usize % 4],
        ..Row::new(id, [-(id as f64), 2.5])
    };
    let mut whole = format!("{CSV_HEADER}\n").into_bytes();
    (0..30_000).for_each(|id| row(id).push_csv(&mut whole));
    let whole = String::from_utf8(whole).unwrap();
    let eight: String =
        whole.lines().flat_map(|line| [line.rsplitn(5, ',').last().unwrap(), "\n"]).collect();
    for (text, is_whole) in [(whole, true), (eight, false)] {
        let mut next_id = 0;
        let check = |found: &Row| {
            let lesser =
                Row { frame: None, height_m: None, route: "", interpolated: None, ..row(next_id) };
            assert_eq!(*found, if is_whole { row(next_id) } else { lesser });
            next_id += 1;
            Ok(())
        };
        Reader::visit_smoothed(&saved("a.csv", text).1, AS_STATED, check).unwrap();
        assert_eq!(next_id, 30_000);
    }
}
