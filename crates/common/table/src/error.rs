use std::fmt::Display;

/// Why a table cannot be read: the file, the line if there is one, the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct TableError(Box<str>);

impl TableError {
    pub(crate) fn in_file(origin: &str, cause: impl Display) -> Self {
        Self(format!("{origin}: {cause}").into())
    }

    pub(crate) fn at_line(origin: &str, line: u64, cause: impl Display) -> Self {
        Self(format!("{origin}, line {line}: {cause}").into())
    }
}

/// Enough of some text to recognise it in a message, quoted and with control characters escaped.
pub(crate) fn excerpt(text: &[u8]) -> String {
    const MAX_BYTES: usize = 80;
    let shown = String::from_utf8_lossy(&text[..text.len().min(MAX_BYTES)]);
    format!("{shown:?}{}", if text.len() > MAX_BYTES { "..." } else { "" })
}
