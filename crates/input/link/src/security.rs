//! Which endpoints may be used with which protection.

use std::path::PathBuf;

use crate::{Endpoint, LinkError};

/// How the link is protected. The service and the agent take these same flags.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Security {
    /// This side's folder from `pedway credentials`, for tls/ endpoints
    #[arg(long, env = "PEDWAY_CREDENTIALS", value_name = "DIR")]
    pub credentials: Option<PathBuf>,
    /// Allow tcp/ endpoints off loopback, where anyone on the network can read and forge frames
    #[arg(long)]
    pub insecure_link: bool,
}

impl Security {
    /// Fails if `endpoint` needs credentials that are not given, or would be unprotected.
    #[doc(hidden)]
    pub fn check_endpoint(&self, endpoint: &Endpoint) -> Result<(), LinkError> {
        if endpoint.is_tls && self.credentials.is_none() {
            return Err(LinkError::NoCredentials(endpoint.clone()));
        }
        if !(endpoint.is_tls || endpoint.is_loopback() || self.insecure_link) {
            return Err(LinkError::Unprotected(endpoint.clone()));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_tcp_leaves_loopback_only_when_asked_for_by_name() {
        let admits = |security: &Security, text: &str| {
            security.check_endpoint(&text.parse().unwrap()).is_ok()
        };
        let (usual, insecure) =
            (Security::default(), Security { credentials: None, insecure_link: true });
        for local in ["tcp/127.0.0.1:7447", "tcp/[::1]:7447", "tcp/localhost:7447"] {
            assert!(admits(&usual, local), "{local}");
        }
        for open in ["tcp/0.0.0.0:7447", "tcp/[::]:7447", "tcp/localhost.example:7447"] {
            assert!(!admits(&usual, open) && admits(&insecure, open), "{open}");
        }
        assert!(!admits(&insecure, "tls/127.0.0.1:7447"));
    }
}
