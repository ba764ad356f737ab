//! A panel's axis of time, with the gaps in it.

use pedway_chart::{Axis, Colour, Mark, Panel, Point};
use pedway_core::Timestamp;

use crate::words::Clock;

const GAP_COLOUR: Colour = "#bcc3cc";

/// The start and the end of an interval.
pub(super) type Interval = [Timestamp; 2];

pub(super) struct TimeAxis {
    axis: Axis,
    zero: Timestamp,
    unit_secs: f64,
    gaps: Vec<Interval>,
}

impl TimeAxis {
    /// Covers `intervals`, which are in order. There is no axis for none.
    pub(super) fn over(intervals: &[Interval], clock: &Clock) -> Option<Self> {
        let (start, end) = (intervals.first()?[0], intervals.last()?[1]);
        let between = intervals.array_windows().map(|[earlier, later]| [earlier[1], later[0]]);
        let gaps = between.filter(|[from, to]| from < to).collect();
        let Some(zero) = clock.origin else {
            let axis = Axis::time(start, end.secs_since(start), &clock.local);
            return Some(Self { axis, zero: start, unit_secs: 1.0, gaps });
        };
        let (unit, unit_secs) = match end.secs_since(zero) {
            ..300.0 => ("seconds", 1.0),
            ..18_000.0 => ("minutes", 60.0),
            _ => ("hours", 3600.0),
        };
        let range = [start, end].map(|time| time.secs_since(zero) / unit_secs);
        Some(Self {
            axis: Axis::between(&format!("{unit} from the start"), range),
            zero,
            unit_secs,
            gaps,
        })
    }

    pub(super) fn x(&self, time: Timestamp) -> f64 {
        time.secs_since(self.zero) / self.unit_secs
    }

    /// A panel in which the gaps are shaded.
    pub(super) fn panel(&self, title: String, y: Axis) -> Panel {
        let mut panel = Panel::new(title, self.axis.clone(), y);
        if !self.gaps.is_empty() {
            let shade = |&[from, to]: &Interval| [[self.x(from), -1e12], [self.x(to), 1e12]];
            panel.add(Mark::Boxes(self.gaps.iter().map(shade).collect()), GAP_COLOUR, "no data");
        }
        panel
    }

    /// A line through the middle of each interval, broken wherever there is a gap or no value, and a
    /// dot for each value that is left with no neighbour.
    pub(super) fn curve(&self, values: impl Iterator<Item = (Interval, Option<f64>)>) -> [Mark; 2] {
        let known: Vec<_> =
            values.filter_map(|(interval, value)| Some((interval, value?))).collect();
        let point = |&([from, to], y): &(Interval, f64)| [self.x(from).midpoint(self.x(to)), y];
        let runs = known.chunk_by(|earlier, later| earlier.0[1] >= later.0[0]);
        let (lines, lone): (Vec<Vec<Point>>, _) = runs
            .map(|run| run.iter().map(point).collect())
            .partition(|line: &Vec<_>| line.len() > 1);
        [Mark::Lines(lines), Mark::Dots(lone.concat())]
    }
}
