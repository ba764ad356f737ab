//! The first bytes by which formats are recognised in more than one place.

pub(crate) const PNG_SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
pub(crate) const ZSTD_MAGIC: &[u8] = &[0x28, 0xB5, 0x2F, 0xFD];

/// Looks only at the first half of the signature, so that a PNG whose line endings were converted
/// counts as a damaged one.
pub(crate) fn is_png(bytes: &[u8]) -> bool {
    bytes.starts_with(&PNG_SIGNATURE[..4])
}
