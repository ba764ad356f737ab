//! Reading the two tables of a ROS 2 `.db3` bag.

use std::io;

use pedway_sqlite::{Damage, Database, Table, Value, has_unmerged_log, values};

use super::entry::{Container, Entry, Sink};
use super::input::Input;
use crate::error::{CaptureError, Result, unreadable};

pub(super) struct SqliteBag {
    input: Input,
    database: Database,
    topics: Table,
    messages: Table,
}

impl SqliteBag {
    pub(super) fn open(input: Input) -> Result<Self> {
        let path = input.path();
        let database = input.file().try_clone().and_then(Database::open);
        let Some(mut database) = database.map_err(unreadable(path))? else {
            let cause = "has a damaged SQLite header".into();
            return Err(CaptureError::Damaged { path: path.to_owned(), cause });
        };
        if has_unmerged_log(path) {
            input.warn(
                "its end is still in the -wal file; open it once with `sqlite3` to merge them",
            );
        }
        let mut table = |name| database.table(name).map_err(unreadable(path));
        let Some((topics, messages)) = table("topics")?.zip(table("messages")?) else {
            return Err(input.not_a_recording(match table("trajectory_data")? {
                Some(_) => "holds trajectories and no depth; give it to `pedway measure`",
                None => "is an SQLite file, but not a ROS 2 bag",
            }));
        };
        Ok(Self { input, database, topics, messages })
    }

    /// The outcome of a search, after warning of the damage that it met.
    fn checked(&mut self, found: io::Result<Option<u64>>) -> Result<Option<u64>> {
        match self.database.take_damage() {
            Some(Damage::CutShort) => self.input.warn_of_early_end(),
            Some(Damage::Page(number)) => {
                self.input.warn(format_args!("page {number} is damaged and is skipped"));
            }
            Some(Damage::Loop) => self.input.warn("is damaged; the rest is skipped"),
            None => {}
        }
        found.map_err(unreadable(self.input.path()))
    }
}

impl Container for SqliteBag {
    fn read_index(&mut self, sink: Sink) -> Result<()> {
        let mut next = 0;
        loop {
            let found = self.database.find_row(&self.topics, next);
            let Some(id) = self.checked(found)? else { return Ok(()) };
            let mut texts = values(self.database.row()).skip(1).map(|value| match value {
                Value::Text(text) => str::from_utf8(text).ok(),
                _ => None,
            });
            if let Some((name, message_type)) = texts.next().flatten().zip(texts.next().flatten()) {
                sink(Entry::Topic { id: id as u32, name, message_type, is_cdr: true });
            }
            next = id + 1;
        }
    }

    fn read_block(&mut self, position: u64, sink: Sink) -> Result<Option<u64>> {
        let found = match self.database.is_cut_short() {
            true => self.database.scan(position, |row| message(row).is_some()),
            false => self.database.find_row(&self.messages, position),
        };
        let Some(found) = self.checked(found)? else { return Ok(None) };
        match message(self.database.row()) {
            Some(message) => sink(message),
            None => self.input.warn(format_args!("message {found} is damaged and is skipped")),
        }
        Ok(Some(found + 1))
    }
}

/// A row of `messages`, which holds its id, its topic, its time and its bytes.
fn message(row: &[u8]) -> Option<Entry<'_>> {
    let mut values = values(row);
    match [values.next()?, values.next()?, values.next()?, values.next()?] {
        [Value::Null, Value::Integer(topic), Value::Integer(logged_ns), Value::Blob(data)] => {
            let (topic, logged_ns) = (topic as u32, logged_ns.cast_unsigned());
            Some(Entry::Message { topic, sequence: 0, logged_ns, data })
        }
        _ => None,
    }
}
