//! Totals as CSV, with a row for each step and a column for each count.

use pedway_table::text_cell;

use crate::{Step, Totals, TotalsByStep};

/// A column's heading, and its cell in a step if it has one.
type Column<'a> = (String, Box<dyn Fn(&Totals) -> Option<f64> + 'a>);

impl TotalsByStep {
    /// The steps, or the whole range if there are none. What was not watched has empty cells.
    pub fn to_csv(&self) -> String {
        let columns = columns(&self.whole.totals);
        let headings = columns.iter().map(|(heading, _)| format!(",{}", text_cell(heading)));
        let line = |Step { from, to, totals, .. }: &Step| {
            let cells = columns
                .iter()
                .map(|(_, cell)| cell(totals).map_or(",".to_owned(), |it| format!(",{it}")));
            format!("{from},{to}{}\n", String::from_iter(cells))
        };
        let steps =
            if self.steps.is_empty() { std::slice::from_ref(&self.whole) } else { &self.steps };
        format!(
            "from,to{}\n{}",
            String::from_iter(headings),
            String::from_iter(steps.iter().map(line))
        )
    }
}

fn column<'a>(
    heading: impl Into<String>,
    cell: impl Fn(&Totals) -> Option<f64> + 'a,
) -> Column<'a> {
    (heading.into(), Box::new(cell))
}

/// The columns for all that is named in `whole`.
fn columns(whole: &Totals) -> Vec<Column<'_>> {
    let mut columns = vec![
        column("watched_secs", |it| Some(it.watched_secs)),
        column("camera_uptime", |it| Some(it.camera_uptime)),
        column("people", |it| Some(it.people? as f64)),
        column("turned_back", |it| Some(it.turned_back? as f64)),
        column("mean_people", |it| it.mean_people),
    ];
    for name in whole.destinations.keys() {
        columns
            .push(column(format!("to {name}"), move |it| Some(*it.destinations.get(name)? as f64)));
    }
    for (from, to) in
        whole.trips.iter().flat_map(|(from, trips)| trips.keys().map(move |to| (from, to)))
    {
        let [shown_from, shown_to] =
            [from, to].map(|name| if name.is_empty() { "elsewhere" } else { name });
        columns.push(column(format!("trips {shown_from} to {shown_to}"), move |it| {
            it.people.map(|_| {
                it.trips.get(from).and_then(|trips| trips.get(to)).map_or(0.0, |&n| n as f64)
            })
        }));
    }
    for name in whole.lines.keys() {
        columns.push(column(format!("forward {name}"), move |it| {
            Some(it.lines.get(name)?.forward as f64)
        }));
        columns.push(column(format!("backward {name}"), move |it| {
            Some(it.lines.get(name)?.backward as f64)
        }));
    }
    for name in whole.zones.keys() {
        columns.push(column(format!("visits {name}"), move |it| {
            Some(it.zones.get(name)?.visits as f64)
        }));
        columns.push(column(format!("dwell_secs {name}"), move |it| {
            Some(it.zones.get(name)?.dwell_secs)
        }));
    }
    for name in whole.model.keys() {
        columns
            .push(column(format!("observed {name}"), move |it| Some(it.model.get(name)?.observed)));
        columns
            .push(column(format!("expected {name}"), move |it| Some(it.model.get(name)?.expected)));
    }
    columns
}
