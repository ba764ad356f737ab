//! The library makes room for as many values as a page claims, so the claims are checked first.

use parquet::basic::Encoding;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};

/// Writers put up to a million values in a page.
const MAX_PAGE_VALUES: u64 = 1 << 24;

pub(super) struct CheckedPages {
    pub(super) pages: Box<dyn PageReader>,
    /// Whether values follow a list of which rows have one.
    pub(super) is_nullable: bool,
}

fn is_plausible(page: &Page, is_nullable: bool) -> Option<bool> {
    let bytes = &page.buffer()[..];
    let levels_len = match *page {
        Page::DictionaryPage { num_values, .. } => return Some(num_values as usize <= bytes.len()),
        Page::DataPageV2 { def_levels_byte_len, .. } => def_levels_byte_len as usize,
        Page::DataPage { .. } if is_nullable => {
            4 + u32::from_le_bytes(*bytes.first_chunk()?) as usize
        }
        Page::DataPage { .. } => 0,
    };
    // Text may begin with one or two lists of lengths, each of which states its own count.
    let lists = match page.encoding() {
        Encoding::DELTA_LENGTH_BYTE_ARRAY => 1,
        Encoding::DELTA_BYTE_ARRAY => 2,
        _ => 0,
    };
    let mut values = bytes.get(levels_len..).unwrap_or_default();
    Some(values.is_empty() || (0..lists).all(|_| skip_deltas(&mut values).is_some()))
}

/// Passes over a list in `DELTA_BINARY_PACKED`, unless it is cut short or too long.
fn skip_deltas(bytes: &mut &[u8]) -> Option<()> {
    let (block_values, parts) = (varint(bytes)?, varint(bytes)?);
    let count = varint(bytes).filter(|&count| count <= MAX_PAGE_VALUES)?;
    let part_values =
        block_values.checked_div(parts).filter(|&it| (1..=MAX_PAGE_VALUES).contains(&it))?;
    let (_first_value, mut left) = (varint(bytes)?, count.saturating_sub(1));
    while left > 0 {
        let _least_delta = varint(bytes)?;
        let widths = bytes.split_off(..usize::try_from(parts).ok()?)?;
        for &bits in widths {
            if left > 0 {
                bytes.split_off(..usize::try_from(u64::from(bits) * part_values / 8).ok()?)?;
            }
            left = left.saturating_sub(part_values);
        }
    }
    Some(())
}

/// Seven bits a byte, lowest first.
fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let len = bytes.iter().take(10).position(|&byte| byte < 0x80)? + 1;
    Some(
        bytes.split_off(..len)?.iter().rev().fold(0, |sum, byte| sum << 7 | u64::from(byte & 0x7F)),
    )
}

impl PageReader for CheckedPages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        match self.pages.get_next_page()? {
            Some(page) if is_plausible(&page, self.is_nullable) != Some(true) => {
                Err(ParquetError::General("a page claims more values than it holds".into()))
            }
            page => Ok(page),
        }
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.pages.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.pages.skip_next_page()
    }
}

impl Iterator for CheckedPages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Result<Page>> {
        self.get_next_page().transpose()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dictionary_cannot_claim_more_values_than_it_has_bytes() {
        let page = |num_values| Page::DictionaryPage {
            buf: vec![0; 64].into(),
            num_values,
            encoding: Encoding::PLAIN,
            is_sorted: false,
        };
        assert_eq!(
            [8, 1 << 30].map(|count| is_plausible(&page(count), true)),
            [Some(true), Some(false)]
        );
    }

    #[test]
    fn a_list_of_lengths_is_passed_over_whole_or_refused() {
        // Blocks of 128 in 4 parts, and two values: a first, and one delta in a part of 1 bit each.
        let mut sound: &[u8] = &[0x80, 1, 4, 2, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 99];
        assert_eq!((skip_deltas(&mut sound), sound), (Some(()), &[99][..]));
        assert_eq!(skip_deltas(&mut &[0x80, 1, 4, 0xFF, 0xFF, 0xFF, 0x7F, 0][..]), None);
    }
}
