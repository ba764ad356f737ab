//! Measurements of small datasets whose answers are known.
#![allow(clippy::unwrap_used)]

mod figures;
mod inputs;
mod merging;
mod runs;

use std::fs;
use std::path::PathBuf;

use pedway_core::{Site, Timestamp};
use pedway_measure::{MeasureError, Options, Summary, measure};

/// A corridor of 4 by 2 m with an exit at each end. Walking east is forward.
const CORRIDOR: &str = r#"
fps = 10
area = { x = [0, 4], y = [0, 2] }
line = [{ name = "gate", points = [[2, 2], [2, 0]] }]
zone = [{ name = "middle", polygon = [[1, 0], [3, 0], [3, 2], [1, 2]] }]
route = [
    { name = "west", zone = [[-1, -1], [0.5, -1], [0.5, 3], [-1, 3]] },
    { name = "east", zone = [[3.5, -1], [5, -1], [5, 3], [3.5, 3]] },
]
"#;

/// Midnight in Amsterdam on 2019-10-27, a day of 25 hours.
const MIDNIGHT: Timestamp = Timestamp::from_micros(1_572_127_200_000_000);

fn corridor() -> Site {
    Site::parse(CORRIDOR, "corridor").unwrap()
}

/// A frame, an id and a position.
type Row = (u64, u64, [f64; 2]);

/// The 40 rows of a walk through the corridor at 1 m/s. Even ids go east, and odd ones west.
fn walk(id: u64, first_frame: u64) -> Vec<Row> {
    let row = |step: u64| {
        let gone_m = 0.05 + step as f64 / 10.0;
        (
            first_frame + step,
            id,
            if id.is_multiple_of(2) { [gone_m, 0.6] } else { [4.0 - gone_m, 1.4] },
        )
    };
    (0..40).map(row).collect()
}

fn time_of(frame: u64) -> Timestamp {
    MIDNIGHT.plus_secs(frame as f64 / 10.0)
}

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn write(&self, name: &str, text: &str) -> PathBuf {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, text).unwrap();
        path
    }

    fn untimed(&self, name: &str, rows: &[Row]) -> PathBuf {
        let lines = rows.iter().map(|(frame, id, [x, y])| format!("{frame},{id},{x},{y}\n"));
        self.write(name, &format!("# framerate: 10\nframe,id,x,y\n{}", lines.collect::<String>()))
    }

    fn timed(&self, name: &str, rows: &[Row]) -> PathBuf {
        let lines =
            rows.iter().map(|(at, id, [x, y])| format!("{},{at},{id},{x},{y}\n", time_of(*at)));
        self.write(name, &format!("time,frame,id,x,y\n{}", lines.collect::<String>()))
    }

    fn try_measure(
        &self,
        inputs: &[PathBuf],
        site: Option<&Site>,
    ) -> Result<Summary, MeasureError> {
        let mut options = Options::default();
        options.force = true;
        measure(inputs, site, &self.0.path().join("out"), &options, |_| ())
    }

    fn measure(&self, inputs: &[PathBuf]) -> Summary {
        self.try_measure(inputs, Some(&corridor())).unwrap()
    }

    fn result(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join("out").join(name)).unwrap()
    }

    /// The rows of a result that hold `text`.
    fn rows(&self, name: &str, text: &str) -> Vec<String> {
        self.result(name)
            .lines()
            .skip(1)
            .filter(|row| row.contains(text))
            .map(String::from)
            .collect()
    }

    fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.result("summary.json")).unwrap()
    }
}

fn says(texts: &[String], words: &str) -> bool {
    texts.iter().any(|text| text.contains(words))
}
