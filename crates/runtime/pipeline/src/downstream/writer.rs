//! Turns finished tracks and labelled frames into CSV lines.

use std::io::{self, Write};
use std::path::Path;

use pedway_core::Site;
use pedway_model::Expectations;
use pedway_route::Verdict;
use pedway_table::{push_decimal, push_integer, text_cell};
use pedway_track::{Boundary, Finished, Row};

use super::backlog::{Backlog, FrameHead, Labelled};
use super::live::Occupancy;
use super::output::Output;
use super::summary::{Summary, Tally};

pub(super) struct Writer {
    backlog: Backlog,
    output: Box<dyn Output>,
    route_names: Vec<String>,
    tally: Tally,
    rows: Vec<u8>,
    line: Vec<u8>,
}

impl Writer {
    pub(super) fn new(
        site: &Site,
        scratch_dir: &Path,
        first_id: u64,
        output: Box<dyn Output>,
    ) -> Self {
        Self {
            backlog: Backlog::new(scratch_dir, first_id, !site.routes.is_empty()),
            output,
            route_names: site.routes.iter().map(|route| route.name.clone()).collect(),
            tally: Tally::new(site),
            rows: Vec::new(),
            line: Vec::new(),
        }
    }

    pub(super) fn add_frame(&mut self, head: FrameHead, rows: &[Row]) -> io::Result<()> {
        self.backlog.push(head, rows)
    }

    pub(super) fn add_track(&mut self, track: &Finished, verdict: Verdict) -> io::Result<()> {
        self.backlog.set_route(track.id, verdict.route);
        let suspicions = suspicions(track);
        self.tally.add_track(verdict, !suspicions.is_empty());
        self.line.clear();
        let route = verdict.route.map_or("", |route| &self.route_names[route]);
        push_track(&mut self.line, track, verdict, route, &suspicions)?;
        self.output.track(&self.line)
    }

    /// Writes the frames whose people all have their final route.
    pub(super) fn write_labelled(&mut self, expectations: &mut Expectations) -> io::Result<()> {
        while let Some(Labelled { head, rows, routes }) = self.backlog.pop_labelled()? {
            let time = head.time.to_string();
            self.rows.clear();
            for (row, &route) in rows.iter().zip(routes) {
                let name = route.map_or("", |route| &self.route_names[route]);
                self.rows.extend_from_slice(time.as_bytes());
                untimed_row(head.frame, row, name).push_csv(&mut self.rows);
                self.tally.add_row(row, route);
            }
            let split = [0, 1].map(|route| routes.iter().filter(|&&r| r == Some(route)).count());
            let occupancy = Occupancy::new(&head, rows.len(), Some(split), expectations);
            self.tally.add_frame(&occupancy);
            self.line.clear();
            push_occupancy(&mut self.line, &occupancy, split)?;
            self.output.frame(head.frame, head.time, &self.rows, &self.line)?;
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> io::Result<Summary> {
        self.output.finish()?;
        Ok(self.tally.into_summary())
    }
}

/// The time is left to the caller, who formats it once for the whole frame.
fn untimed_row<'a>(frame: u64, row: &Row, route: &'a str) -> pedway_dataset::Row<'a> {
    pedway_dataset::Row {
        frame: Some(frame),
        smoothed_m: Some(row.smoothed_m),
        velocity_m_per_s: Some(row.velocity_mps),
        height_m: row.height_m.is_finite().then_some(row.height_m),
        route,
        interpolated: Some(row.interpolated),
        ..pedway_dataset::Row::new(row.id, row.position_m)
    }
}

fn push_occupancy(line: &mut Vec<u8>, row: &Occupancy, [n_a, n_b]: [usize; 2]) -> io::Result<()> {
    write!(line, "{},{},", row.time, row.frame)?;
    push_counts(line, &[row.n, n_a, n_b, row.n_a_live, row.n_b_live]);
    push_decimals(line, &[row.n_a_expected]);
    push_counts(line, &[row.n_a_low, row.n_a_high]);
    push_decimals(line, &[row.p_b_empty]);
    writeln!(line, "{}", row.cameras_ok)
}

fn push_track(
    line: &mut Vec<u8>,
    track: &Finished,
    verdict: Verdict,
    route: &str,
    suspicions: &[&str],
) -> io::Result<()> {
    write!(line, "{},{},{},", track.id, track.frames[0], track.frames[1])?;
    push_decimals(line, track.ends_m.as_flattened());
    push_decimals(line, &[track.length_m, track.height_m]);
    write!(line, "{},", text_cell(route))?;
    push_counts(line, &[verdict.counterflow, verdict.cut_short].map(usize::from));
    let [began, ended] = [track.began, track.ended].map(|boundary| match boundary {
        Boundary::Edge => "edge",
        Boundary::MidArea => "mid-area",
        Boundary::Cut => "cut",
    });
    writeln!(line, "{began},{ended},{},{}", track.interpolated_rows, suspicions.join("+"))
}

fn suspicions(track: &Finished) -> Vec<&'static str> {
    let checks = [
        (track.began == Boundary::MidArea, "appeared"),
        (track.ended == Boundary::MidArea, "vanished"),
        (track.jumped, "jumped"),
        (track.doubled, "doubled"),
    ];
    checks.into_iter().filter_map(|(holds, name)| holds.then_some(name)).collect()
}

/// Each with a comma after it.
fn push_counts(line: &mut Vec<u8>, counts: &[usize]) {
    for &count in counts {
        push_integer(line, count as u64);
        line.push(b',');
    }
}

/// Each with a comma after it; an unknown value leaves its cell empty.
fn push_decimals(line: &mut Vec<u8>, values: &[f64]) {
    for &value in values {
        if value.is_finite() {
            push_decimal(line, value);
        }
        line.push(b',');
    }
}
