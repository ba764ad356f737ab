//! Reading MCAP. The `mcap` crate writes our files, but its readers stop at the first damage and
//! cannot resume at a position.

use std::collections::HashMap;

use mcap::records::op;

use super::entry::{Container, Entry, Sink};
use super::input::{Input, decompress};
use crate::bytes::Bytes;
use crate::error::Result;

pub(super) const MAGIC: &[u8] = mcap::MAGIC;

/// Starts every set record, so that reading can resume after damage.
pub(crate) const SET_MARKER: &[u8] = b"PWSET\0\0\x01";

/// A record's header holds an opcode and a length.
const RECORD_HEADER_BYTES: u64 = 9;

/// A message's header holds a channel, a sequence number and two times.
const MESSAGE_HEADER_BYTES: u64 = 22;

pub(crate) struct McapFile {
    input: Input,
    chunk: Vec<u8>,
    schemas: Schemas,
}

/// The message type of each schema that was met.
#[derive(Default)]
struct Schemas(HashMap<u16, String>);

impl McapFile {
    pub(crate) fn new(input: Input) -> Self {
        Self { input, chunk: Vec::new(), schemas: Schemas::default() }
    }

    fn read_chunk(&mut self, position: u64, len: u64, sink: Sink) -> Result<()> {
        let is_whole = self.input.holds(position, len);
        let mut body = Bytes(self.input.read(position, len)?);
        let fields =
            (|| Some((body.take(16)?, body.u64()?, body.u32()?, body.text()?, body.u64()?)))();
        let Some((_times, decompressed_len, checksum, method, _packed_len)) = fields else {
            return Ok(());
        };
        if decompress(method, body.0, decompressed_len, &mut self.chunk).is_none() {
            let cause = format!("is compressed with {method:?}; use `mcap compress` to get zstd");
            return Err(self.input.unsupported(cause));
        }
        let is_intact = self.chunk.len() as u64 == decompressed_len
            && (checksum == 0 || checksum == crc32fast::hash(&self.chunk));
        let is_read =
            (is_intact || !is_whole) && self.schemas.report_all(&self.chunk, sink).is_some();
        if is_whole && !is_read {
            self.input.warn_of_damage(position);
        }
        Ok(())
    }

    /// Finds where to go on after a damaged record: at the next chunk that the index lists, or at
    /// the next set of one of our own recordings.
    fn resume(&mut self, position: u64) -> Result<Option<u64>> {
        const HEADERS: u64 = RECORD_HEADER_BYTES + MESSAGE_HEADER_BYTES;
        let mut next_chunk: Option<u64> = None;
        let is_closed = read_summary(&mut self.input, &[op::CHUNK_INDEX], |_, record| {
            let mut fields = Bytes(record);
            let chunk = fields.take(16).and_then(|_times| fields.u64());
            next_chunk = next_chunk.into_iter().chain(chunk.filter(|&at| at > position)).min();
        })?;
        let next = match next_chunk {
            Some(chunk) => Some(chunk),
            None => self
                .input
                .find(position.saturating_add(HEADERS + 1), SET_MARKER)?
                .map(|at| at - HEADERS),
        };
        if is_closed || next.is_some() {
            self.input.warn_of_damage(position);
        } else {
            self.input.warn_of_early_end();
        }
        Ok(next)
    }
}

/// Visits the `wanted` kinds of record at the end of a file, and says whether it was closed.
fn read_summary(
    input: &mut Input,
    wanted: &[u8],
    mut visit: impl FnMut(u8, &[u8]),
) -> Result<bool> {
    const FOOTER_BYTES: u64 = 20 + MAGIC.len() as u64;
    let footer_start = input.len().saturating_sub(FOOTER_BYTES);
    let footer = input.read(footer_start, FOOTER_BYTES)?;
    let Some(start) = Bytes(footer).u64().filter(|_| footer.ends_with(MAGIC)) else {
        return Ok(false);
    };
    let mut position = if start > 0 { start } else { footer_start };
    // Record by record, since the list of chunks grows with the recording.
    while position < footer_start {
        let mut header = Bytes(input.read(position, RECORD_HEADER_BYTES)?);
        let Some((opcode, len)) = header.u8().zip(header.u64()) else { break };
        position += RECORD_HEADER_BYTES;
        if wanted.contains(&opcode) {
            visit(opcode, input.read(position, len)?);
        }
        position = position.saturating_add(len);
    }
    Ok(true)
}

impl Container for McapFile {
    fn read_index(&mut self, sink: Sink) -> Result<()> {
        let wanted = [op::SCHEMA, op::CHANNEL, op::STATISTICS];
        read_summary(&mut self.input, &wanted, |opcode, record| {
            self.schemas.report(opcode, record, sink);
        })?;
        Ok(())
    }

    fn read_block(&mut self, position: u64, sink: Sink) -> Result<Option<u64>> {
        let position = position.max(MAGIC.len() as u64);
        let mut header = Bytes(self.input.read(position, RECORD_HEADER_BYTES)?);
        let Some((opcode, len)) = header.u8().zip(header.u64()) else {
            return self.resume(position);
        };
        let body = position + RECORD_HEADER_BYTES;
        match (opcode, len) {
            (op::DATA_END, 4) | (op::FOOTER, 20) => return Ok(None),
            (op::CHUNK, _) => self.read_chunk(body, len, sink)?,
            (op::MESSAGE_INDEX, _) => {}
            _ if self.input.holds(body, len) => {
                self.schemas.report(opcode, self.input.read(body, len)?, sink);
            }
            _ => {}
        }
        if opcode == 0 || !self.input.holds(body, len) {
            return self.resume(position);
        }
        Ok(Some(body + len))
    }
}

impl Schemas {
    /// Reports the records of a chunk, and gives `None` if they do not fill it.
    fn report_all(&mut self, records: &[u8], sink: Sink) -> Option<()> {
        let mut records = Bytes(records);
        while let Some(opcode) = records.u8() {
            self.report(opcode, records.counted_long()?, sink);
        }
        Some(())
    }

    /// A record that is shorter than its fields reports nothing.
    fn report(&mut self, opcode: u8, body: &[u8], sink: Sink) -> Option<()> {
        let mut body = Bytes(body);
        match opcode {
            op::SCHEMA => drop(self.0.insert(body.u16()?, body.text()?.to_owned())),
            op::CHANNEL => {
                let (id, schema, name) = (body.u16()?.into(), body.u16()?, body.text()?);
                let message_type = self.0.get(&schema).map_or("", String::as_str);
                sink(Entry::Topic { id, name, message_type, is_cdr: body.text()? == "cdr" });
            }
            op::MESSAGE => {
                let (topic, sequence) = (body.u16()?.into(), body.u32()?);
                let (logged_ns, _published_ns) = (body.u64()?, body.u64()?);
                sink(Entry::Message { topic, sequence, logged_ns, data: body.0 });
            }
            op::ATTACHMENT => {
                let whole = body.0;
                let (_times, name, _media_type) = (body.take(16)?, body.text()?, body.text()?);
                let data = body.counted_long()?;
                let actual = crc32fast::hash(&whole[..whole.len() - body.0.len()]);
                [0, actual].contains(&body.u32()?).then(|| sink(Entry::Attachment { name, data }));
            }
            op::METADATA => {
                let (_name, mut pairs) = (body.text()?, Bytes(body.counted()?));
                while let Some((key, value)) = pairs.text().zip(pairs.text()) {
                    sink(Entry::Property { key, value });
                }
            }
            op::STATISTICS => {
                let (_totals, mut counts) = (body.take(42)?, Bytes(body.counted()?));
                while let Some((topic, messages)) = counts.u16().zip(counts.u64()) {
                    sink(Entry::Count { topic: topic.into(), messages, position: None });
                }
            }
            _ => {}
        }
        Some(())
    }
}
