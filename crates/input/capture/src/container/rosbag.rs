//! Reading ROS 1 bags, version 2.0.

use super::entry::{Container, Entry, Sink};
use super::input::{Input, MAX_RECORD_BYTES, decompress};
use crate::bytes::Bytes;
use crate::error::Result;

pub(super) const MAGIC: &[u8] = b"#ROSBAG V2.0\n";

const MESSAGE: u8 = 2;
const CHUNK: u8 = 5;
const CHUNK_INFO: u8 = 6;
const CONNECTION: u8 = 7;

/// A record's header holds a few numbers and at most a topic's name.
const MAX_HEADER_BYTES: u64 = 1 << 16;

pub(super) struct BagFile {
    input: Input,
    /// Where the index starts, if the bag was closed and is still whole.
    index_start: Option<u64>,
    header: Vec<u8>,
    chunk: Vec<u8>,
}

/// The `name=value` fields of a record header or a connection header.
#[derive(Clone, Copy)]
struct HeaderFields<'a>(&'a [u8]);

impl<'a> HeaderFields<'a> {
    fn get(self, name: &str) -> Option<Bytes<'a>> {
        let mut list = Bytes(self.0);
        std::iter::from_fn(|| list.counted())
            .find_map(|field| field.strip_prefix(name.as_bytes())?.strip_prefix(b"="))
            .map(Bytes)
    }

    fn text(self, name: &str) -> Option<&'a str> {
        str::from_utf8(self.get(name)?.0).ok()
    }

    fn op(self) -> Option<u8> {
        self.get("op")?.u8()
    }
}

impl BagFile {
    pub(super) fn open(input: Input) -> Result<Self> {
        let mut bag = Self { input, index_start: None, header: Vec::new(), chunk: Vec::new() };
        bag.read_header(MAGIC.len() as u64)?;
        let fields = HeaderFields(&bag.header);
        if fields.text("encryptor").is_some_and(|name| !name.ends_with("NoEncryptor")) {
            return Err(bag.input.unsupported("is encrypted; use `rosbag decrypt` first"));
        }
        let start = fields.get("index_pos").and_then(|mut field| field.u64());
        bag.index_start = start.filter(|start| (1..=bag.input.len()).contains(start));
        // The field may be damaged, and the index is then as good as lost.
        if let Some(start) = bag.index_start.filter(|&start| start < bag.input.len()) {
            let is_record = bag.read_header(start)?.is_some();
            let is_index = matches!(HeaderFields(&bag.header).op(), Some(CONNECTION | CHUNK_INFO));
            bag.index_start = (is_record && is_index).then_some(start);
        }
        Ok(bag)
    }

    /// Fills `self.header`, and gives the position and the length of the record's data.
    fn read_header(&mut self, position: u64) -> Result<Option<(u64, u64)>> {
        let len = Bytes(self.input.read(position, 4)?).u32().map(u64::from);
        let Some(len) = len.filter(|&len| len <= MAX_HEADER_BYTES) else { return Ok(None) };
        let mut record = Bytes(self.input.read(position + 4, len + 4)?);
        let Some((header, data_len)) = record.take(len as usize).zip(record.u32()) else {
            return Ok(None);
        };
        header.clone_into(&mut self.header);
        Ok(HeaderFields(header).op().map(|_| (position + 8 + len, data_len.into())))
    }

    /// Reports the records of a chunk, and gives the length of its data.
    fn read_chunk(&mut self, position: u64, mut len: u64, sink: Sink) -> Result<u64> {
        let fields = HeaderFields(&self.header);
        let method = fields.text("compression").unwrap_or_default();
        let mut decompressed_len =
            fields.get("size").and_then(|mut size| size.u32()).map_or(0, u64::from);
        let mut is_whole = position.saturating_add(len) <= self.input.len();
        // A recorder fills the sizes in when it closes a chunk. Its last may have none.
        if len == 0 && self.index_start.is_none() && method != "none" {
            (len, decompressed_len) = (self.input.len().saturating_sub(position), MAX_RECORD_BYTES);
            is_whole = false;
        }
        if decompress(method, self.input.read(position, len)?, decompressed_len, &mut self.chunk)
            .is_none()
        {
            return Err(self.input.unsupported(format!("has a chunk compressed with {method:?}")));
        }
        if is_whole && self.chunk.len() as u64 != decompressed_len {
            self.input.warn_of_damage(position);
            return Ok(len);
        }
        let (mut records, mut is_intact) = (Bytes(&self.chunk), true);
        while !records.0.is_empty() {
            let Some((header, data)) = records.counted().zip(records.counted()) else {
                is_intact = false;
                break;
            };
            is_intact &= report(HeaderFields(header), data, sink).is_some();
        }
        if is_whole && !is_intact {
            self.input.warn_of_damage(position);
        }
        Ok(len)
    }

    /// The next chunk after a record that makes no sense, if the index is there to tell.
    fn resume(&mut self, position: u64) -> Result<Option<u64>> {
        let mut next: Option<u64> = None;
        self.read_index(&mut |entry| {
            if let Entry::Count { position: Some(chunk), .. } = entry
                && chunk > position
            {
                next = Some(next.map_or(chunk, |next| next.min(chunk)));
            }
        })?;
        match self.index_start {
            Some(_) => self.input.warn_of_damage(position),
            None => self.input.warn_of_early_end(),
        }
        Ok(next)
    }
}

impl Container for BagFile {
    fn read_index(&mut self, sink: Sink) -> Result<()> {
        let Some(mut position) = self.index_start else { return Ok(()) };
        while let Some((data, len)) = self.read_header(position)? {
            report(HeaderFields(&self.header), self.input.read(data, len)?, sink);
            position = data + len;
        }
        Ok(())
    }

    fn read_block(&mut self, position: u64, sink: Sink) -> Result<Option<u64>> {
        let position = position.max(MAGIC.len() as u64);
        if Some(position) == self.index_start {
            return Ok(None);
        }
        let Some((data, mut len)) = self.read_header(position)? else {
            return self.resume(position);
        };
        match HeaderFields(&self.header).op() {
            Some(CHUNK) => len = self.read_chunk(data, len, sink)?,
            Some(MESSAGE | CONNECTION) if self.input.holds(data, len) => {
                report(HeaderFields(&self.header), self.input.read(data, len)?, sink);
            }
            _ => {}
        }
        if self.index_start.is_some_and(|index| data + len > index) {
            return self.resume(position);
        }
        Ok(Some(data + len))
    }
}

/// A record that lacks a field reports nothing.
fn report(header: HeaderFields, data: &[u8], sink: Sink) -> Option<()> {
    match header.op()? {
        MESSAGE => {
            let (topic, mut time) = (header.get("conn")?.u32()?, header.get("time")?);
            let logged_ns = u64::from(time.u32()?) * 1_000_000_000 + u64::from(time.u32()?);
            sink(Entry::Message { topic, sequence: 0, logged_ns, data });
        }
        CONNECTION => {
            let (id, name) = (header.get("conn")?.u32()?, header.text("topic")?);
            sink(Entry::Topic {
                id,
                name,
                message_type: HeaderFields(data).text("type")?,
                is_cdr: false,
            });
        }
        CHUNK_INFO => {
            let (position, mut counts) = (header.get("chunk_pos")?.u64(), Bytes(data));
            while let Some((topic, messages)) = counts.u32().zip(counts.u32()) {
                sink(Entry::Count { topic, messages: messages.into(), position });
            }
        }
        _ => {}
    }
    Some(())
}
