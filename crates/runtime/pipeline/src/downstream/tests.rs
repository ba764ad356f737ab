use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex};

use pedway_core::{Detection, Site, Timestamp};

use super::*;

/// The three tables, without headers.
#[derive(Clone, Default)]
struct Lines(Arc<Mutex<[Vec<u8>; 3]>>);

impl Output for Lines {
    fn frame(&mut self, _: u64, _: Timestamp, rows: &[u8], occupancy: &[u8]) -> io::Result<()> {
        let mut tables = self.0.lock().unwrap();
        tables[0].extend(rows);
        tables[1].extend(occupancy);
        Ok(())
    }

    fn track(&mut self, row: &[u8]) -> io::Result<()> {
        self.0.lock().unwrap()[2].extend(row);
        Ok(())
    }
}

impl Lines {
    fn downstream(&self, scratch_dir: &Path, checkpoint: Checkpoint) -> Downstream {
        let mut site = Site::glow();
        site.model.variant = pedway_core::site::Variant::Deterministic;
        Downstream::resume(&site, scratch_dir, checkpoint, Box::new(self.clone()))
    }

    fn fresh(&self) -> Downstream {
        self.downstream(&std::env::temp_dir(), Checkpoint::default())
    }

    fn column(&self, table: Table, name: &str) -> Vec<String> {
        let place = table.header.trim_end().split(',').position(|column| column == name).unwrap();
        let index = RESULTS.iter().position(|&file| file == table.file_name).unwrap();
        let text = String::from_utf8(self.0.lock().unwrap()[index].clone()).unwrap();
        text.lines().map(|line| line.split(',').nth(place).unwrap().to_owned()).collect()
    }
}

fn time_of(frame: u64) -> Timestamp {
    Timestamp::of_untimed_frame(frame, 30.0)
}

fn head(x_m: f64, y_m: f64) -> Detection {
    Detection { x_m, y_m, height_m: 1.7, score: 0.9 }
}

/// Every 5 s three people cross and bend towards B, and then the area is empty for a while.
fn waves(frame: u64) -> Vec<Detection> {
    let walked_m = (frame % 150) as f64 / 25.0;
    let walker = |y_m: f64| head(4.8 - walked_m, y_m + 0.1 * walked_m.powi(2));
    [3.0, 3.7, 4.4].map(walker).into_iter().filter(|_| walked_m < 3.8).collect()
}

fn push_all(downstream: &mut Downstream, frames: impl Iterator<Item = u64>) {
    for frame in frames {
        downstream.push(frame, time_of(frame), 8, &waves(frame)).unwrap();
    }
}

#[test]
fn the_header_is_that_of_the_rows() {
    assert_eq!(TRAJECTORIES.header.trim_end(), pedway_dataset::CSV_HEADER);
}

#[test]
fn resuming_from_every_checkpoint_gives_the_same_bytes_as_going_on() {
    let (whole, pieces) = (Lines::default(), Lines::default());
    let frames = || (0..900).filter(|frame| frame % 7 != 0);
    let mut downstream = whole.fresh();
    push_all(&mut downstream, frames());
    let end = downstream.finish().unwrap().checkpoint;

    let (mut downstream, mut restarts) = (pieces.fresh(), 0);
    for frame in frames() {
        if let Some(checkpoint) = downstream.checkpoint() {
            let stored = serde_json::to_string(&checkpoint).unwrap();
            let checkpoint = serde_json::from_str(&stored).unwrap();
            downstream = pieces.downstream(&std::env::temp_dir(), checkpoint);
            restarts += 1;
        }
        push_all(&mut downstream, frame..frame + 1);
    }
    assert!(restarts > 100);
    assert_eq!(downstream.finish().unwrap().checkpoint, end);
    assert_eq!(*whole.0.lock().unwrap(), *pieces.0.lock().unwrap());
    assert_eq!(end.forgetting().next_id, 18);
}

#[test]
fn a_short_skip_is_filled_in_and_marked() {
    let lines = Lines::default();
    let mut downstream = lines.fresh();
    push_all(&mut downstream, (0..30).chain(33..60));
    assert_eq!(downstream.finish().unwrap().people, 3);
    assert_eq!(lines.column(OCCUPANCY, "cameras_ok")[29..34], ["8", "0", "0", "0", "8"]);
    assert_eq!(lines.column(OCCUPANCY, "n")[31], "3");
    assert_eq!(lines.column(OCCUPANCY, "time")[30], "2000-01-01 00:00:01.000000");
}

#[test]
fn a_long_skip_or_a_jump_in_time_ends_every_track() {
    for (skipped, late_secs) in [(1000, 0.0), (0, 60.0), (0, -60.0)] {
        let lines = Lines::default();
        let mut downstream = lines.fresh();
        push_all(&mut downstream, 0..40);
        for frame in 40..80 {
            let time = time_of(frame + skipped).plus_secs(late_secs);
            downstream.push(frame + skipped, time, 8, &waves(frame)).unwrap();
        }
        assert_eq!(downstream.finish().unwrap().frames, 80);
        assert_eq!(lines.column(TRACKS, "began"), [["edge"; 3], ["cut"; 3]].concat());
        assert_eq!(lines.column(TRACKS, "ended"), ["cut"; 6]);
    }
}

#[test]
fn a_frame_out_of_order_is_refused_and_does_no_harm() {
    let mut downstream = Lines::default().fresh();
    push_all(&mut downstream, 0..30);
    let error = downstream.push(29, time_of(29), 8, &[]).unwrap_err();
    assert_eq!(error.to_string(), "frame 29 comes after frame 29; frames must be in order");
    push_all(&mut downstream, 30..60);
    assert_eq!(downstream.finish().unwrap().people, 3);
}

/// Stands on A's side while 18,000 frames of waves pass, and then leaves by B.
fn stand_through_waves(downstream: &mut Downstream) -> Result<(), DownstreamError> {
    for frame in 0..18_200_u64 {
        let walked_m = frame.saturating_sub(18_000) as f64 / 30.0;
        let mut heads = if frame < 18_000 { waves(frame) } else { Vec::new() };
        heads.push(head(4.0 - walked_m, 2.0 + 1.5 * walked_m));
        downstream.push(frame, time_of(frame), 8, &heads)?;
    }
    Ok(())
}

#[test]
fn rows_that_waited_on_disk_come_in_order_with_their_final_route() {
    let lines = Lines::default();
    let mut downstream = lines.fresh();
    stand_through_waves(&mut downstream).unwrap();
    let summary = downstream.finish().unwrap();
    assert_eq!(summary.people, 361);
    assert!((150..=300).contains(&summary.trails.len()));

    let column = |name| lines.column(TRAJECTORIES, name);
    assert!(column("frame").iter().map(|frame| frame.parse::<u64>().unwrap()).is_sorted());
    let rows = column("tracked_object").into_iter().zip(column("route"));
    let routes: Vec<_> = rows.filter(|(id, _)| id == "0").map(|(_, route)| route).collect();
    assert!(routes.len() > 18_000 && routes.iter().all(|route| route == "B"));
}

#[test]
fn a_backlog_that_cannot_reach_the_disk_is_an_error_that_names_the_folder() {
    let gone = tempfile::tempdir().unwrap().path().join("gone");
    let mut downstream = Lines::default().downstream(&gone, Checkpoint::default());
    let message = stand_through_waves(&mut downstream).unwrap_err().to_string();
    assert!(message.contains("gone: cannot keep the rows that await a route"), "{message}");
}

#[test]
fn the_live_row_has_the_columns_of_the_file_and_no_final_counts() {
    let mut downstream = Lines::default().fresh();
    push_all(&mut downstream, 0..30);
    let live = downstream.push(30, time_of(30), 7, &waves(30)).unwrap();
    let row = serde_json::to_value(live.occupancy).unwrap();
    let mut columns: Vec<_> = OCCUPANCY.header.trim_end().split(',').collect();
    columns.sort_unstable();
    let mut keys: Vec<_> = row.as_object().unwrap().keys().collect();
    keys.sort_unstable();
    assert_eq!(keys, columns);
    assert!(row["n_a"].is_null() && row["n_b"].is_null());
    assert_eq!((live.occupancy.n, live.occupancy.n_a_live + live.occupancy.n_b_live), (3, 3));
}

#[test]
fn a_sink_gets_live_and_final_counts_for_every_route() {
    #[derive(Default)]
    struct Counts(Vec<(Vec<usize>, Vec<usize>)>);
    impl Sink for Counts {
        fn frame(&mut self, frame: &FrameRecord) -> io::Result<()> {
            self.0.push((frame.route_counts.to_vec(), frame.live_route_counts.to_vec()));
            Ok(())
        }
    }
    // Twelve routes side by side, which take two of the backlog's records.
    let mut site = Site::glow();
    let route = |index: u8| {
        let [low, high] = [0.0, 0.6].map(|y_m| 2.0 + 0.6 * f64::from(index) + y_m);
        let zone = vec![[0.0, low], [6.0, low], [6.0, high], [0.0, high]];
        pedway_core::site::Route { name: format!("door {index}"), zone }
    };
    site.routes = (0..12).map(route).collect();

    let mut stages = Stages::new(&site, &std::env::temp_dir(), Checkpoint::default());
    let mut sink = Counts::default();
    for frame in 0..80 {
        let heads = [3.5, 8.9].map(|y_m| head(4.5 - 0.04 * frame as f64, y_m));
        stages.push(frame, time_of(frame), 8, &heads, &mut sink).unwrap();
    }
    stages.finish(&mut sink).unwrap();
    let counts = vec![0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 1];
    assert_eq!(sink.0[75], (counts.clone(), counts));
}
