use std::io;
use std::path::PathBuf;

/// Why a receiver cannot be set up.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum NotifyError {
    /// The webhook's address cannot be used. It is not repeated, as it may hold a secret.
    #[error("the webhook is no web address; give one such as https://example.org/hook")]
    WebhookAddress,
    /// The broker's address cannot be used.
    #[error(
        "the MQTT address cannot be used; give one such as mqtts://user@example.org:8883/hall, \
         with no + or # in its topic"
    )]
    BrokerAddress,
    /// There is a password, and nobody whose it is.
    #[error("the MQTT password needs a user; name one, as in mqtts://user@example.org")]
    NoUser,
    /// The file of certificates cannot be used.
    #[error("{}: {cause}; give the PEM file of the authority that signed the receiver's certificate", path.display())]
    Certificates {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// The queue's mark cannot be kept, or its thread cannot start.
    #[error("{0}")]
    Io(#[from] io::Error),
}
