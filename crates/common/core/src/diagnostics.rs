//! What the programs share of their logs and error messages.

use std::error::Error;

/// The log filter for `-v` given `verbosity` times, with the directives of `rust_log` on top.
pub fn log_directives(verbosity: u8, rust_log: &str) -> String {
    let own = [None, Some("pedway=debug")].get(usize::from(verbosity)).copied();
    // Zenoh reports every connection that it retries, and RustDDS calls it an error when it asks
    // for a lost fragment again; pedway's own lines say what matters.
    let defaults = ["info", "zenoh=error", "rustdds=off"];
    let defaults = defaults.into_iter().chain(own.unwrap_or(Some("pedway=trace")));
    let given = rust_log.split(',').map(str::trim).filter(|directive| !directive.is_empty());
    defaults.chain(given).collect::<Vec<_>>().join(",")
}

/// The message of `error`, followed by those of its sources that it does not already quote.
pub fn error_message(error: &(dyn Error + 'static)) -> String {
    let sources = std::iter::successors(error.source(), |&error| error.source());
    sources.map(ToString::to_string).fold(error.to_string(), |message, source| {
        if message.contains(&source) { message } else { format!("{message}: {source}") }
    })
}

#[cfg(test)]
mod tests {
    use std::io;

    use super::*;

    #[test]
    fn a_source_is_told_once_whether_or_not_the_message_quotes_it() {
        #[derive(Debug, thiserror::Error)]
        enum Failure {
            #[error("cannot read: {0}; check the path")]
            Quoting(#[source] io::Error),
            #[error("cannot read")]
            Silent(#[source] io::Error),
        }
        let gone = || io::Error::other("gone");
        assert_eq!(error_message(&Failure::Quoting(gone())), "cannot read: gone; check the path");
        assert_eq!(error_message(&Failure::Silent(gone())), "cannot read: gone");
    }
}
