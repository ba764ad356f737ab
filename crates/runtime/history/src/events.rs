//! The events of a range, and the alerts and outages between them.

use std::collections::{BTreeMap, VecDeque};

use pedway_core::{LocalTime, Timestamp};
use rusqlite::Connection;
use serde::Serialize;

use crate::error::Result;
use crate::range::{spelt, start_of};

/// Of more events or spans than this, the newest are given.
const MAX_ITEMS: usize = 1000;

/// The event that begins a span, the one that ends it, and its kind.
const SPANS: [[&str; 3]; 3] = [
    ["alert_raised", "alert_cleared", "alert"],
    ["camera_down", "camera_up", "outage"],
    ["overloaded", "caught_up", "overload"],
];

/// What happened in a range.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Events {
    /// The events, oldest first.
    pub events: Vec<StoredEvent>,
    /// The alerts and outages that reach into the range.
    pub spans: Vec<Span>,
    /// Whether older ones were left out, as there were too many.
    pub truncated: bool,
}

/// A row of `events.csv`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StoredEvent {
    /// When it happened, on the site's clock and with its offset.
    pub time: String,
    /// Its kind, such as `camera_down`.
    pub event: String,
    /// The camera or the alert, or nothing.
    pub subject: String,
    /// What to tell a person.
    pub message: String,
}

/// The time for which an alert was raised, a camera was down, or frame sets were dropped.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Span {
    /// It is `alert`, `outage` or `overload`.
    pub kind: &'static str,
    /// The alert or the camera.
    pub subject: String,
    /// When it began.
    pub from: String,
    /// When it ended, unless it outlasts the range.
    pub to: Option<String>,
}

/// An event's microseconds, kind, subject and message.
type Row = (i64, String, String, String);

pub(crate) fn read(reader: &Connection, minutes: [i64; 2], local: &LocalTime) -> Result<Events> {
    let [from, to] = minutes.map(|minute| start_of(minute).micros());
    // Every run begins with nothing raised, so no span is older than the last start.
    let mut select = reader.prepare(
        "SELECT micros, event, subject, message FROM events WHERE micros < ?2 AND micros >= \
         (SELECT coalesce(max(micros), ?1) FROM events WHERE event = 'started' AND micros <= ?1) ORDER BY micros, rowid",
    )?;
    let (mut events, mut spans, mut open) = (Newest::default(), Newest::default(), BTreeMap::new());
    for row in select.query_map([from, to], |row| Row::try_from(row))? {
        let row = row?;
        let (micros, event, subject) = (row.0, &*row.1, &row.2);
        let ends = |&(kind, ref of): &(&str, String), _: &mut i64| {
            ["started", "stopped", "recovered"].contains(&event)
                || SPANS.iter().any(|it| (it[1], it[2], subject) == (event, kind, of))
        };
        for (what, began) in open.extract_if(.., ends).filter(|_| micros >= from) {
            spans.push((what, began, Some(micros)));
        }
        if let Some([.., kind]) = SPANS.into_iter().find(|it| it[0] == event) {
            open.entry((kind, subject.clone())).or_insert(micros);
        }
        if micros >= from {
            events.push(row);
        }
    }
    open.into_iter().for_each(|(what, began)| spans.push((what, began, None)));

    let show = |micros| spelt(Timestamp::from_micros(micros), local);
    let event = |(micros, event, subject, message)| StoredEvent {
        time: show(micros),
        event,
        subject,
        message,
    };
    let span = |((kind, subject), from, to): (_, _, Option<i64>)| Span {
        kind,
        subject,
        from: show(from),
        to: to.map(show),
    };
    Ok(Events {
        truncated: events.has_dropped || spans.has_dropped,
        events: events.items.into_iter().map(event).collect(),
        spans: spans.items.into_iter().map(span).collect(),
    })
}

struct Newest<T> {
    items: VecDeque<T>,
    has_dropped: bool,
}

impl<T> Default for Newest<T> {
    fn default() -> Self {
        Self { items: VecDeque::new(), has_dropped: false }
    }
}

impl<T> Newest<T> {
    fn push(&mut self, item: T) {
        self.has_dropped |= self.items.len() == MAX_ITEMS && self.items.pop_front().is_some();
        self.items.push_back(item);
    }
}
