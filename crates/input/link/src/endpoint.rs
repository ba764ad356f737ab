//! Where the link goes, and whether it may.

use std::fmt;
use std::net::IpAddr;
use std::path::PathBuf;
use std::str::FromStr;

use crate::LinkError;

/// `tls/HOST:PORT` or `tcp/HOST:PORT`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Endpoint {
    pub(crate) is_tls: bool,
    host: String,
    port: u16,
}

impl Endpoint {
    /// A name other than `localhost` is not looked up, as it may point elsewhere tomorrow.
    fn is_loopback(&self) -> bool {
        let address = self.host.trim_matches(['[', ']']).parse::<IpAddr>();
        self.host == "localhost" || address.is_ok_and(|address| address.is_loopback())
    }
}

impl FromStr for Endpoint {
    type Err = LinkError;

    fn from_str(text: &str) -> Result<Self, LinkError> {
        let parse = || {
            let (protocol, place) = text.split_once('/')?;
            let (host, port) = place.rsplit_once(':')?;
            // Zenoh would read anything after `#` or `?` as settings.
            let is_plain = host.chars().all(|c| c.is_ascii_alphanumeric() || ".-_:[]".contains(c));
            (["tcp", "tls"].contains(&protocol) && is_plain && !host.is_empty()).then_some(())?;
            Some(Self {
                is_tls: protocol == "tls",
                host: host.to_owned(),
                port: port.parse().ok()?,
            })
        };
        parse().ok_or_else(|| LinkError::BadEndpoint(text.to_owned()))
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}:{}", if self.is_tls { "tls" } else { "tcp" }, self.host, self.port)
    }
}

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
    pub(crate) fn admit(&self, endpoint: &Endpoint) -> Result<(), LinkError> {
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
        let admits =
            |security: &Security, text: &str| security.admit(&text.parse().unwrap()).is_ok();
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

    #[test]
    fn other_protocols_and_inline_settings_are_no_endpoints() {
        for text in
            ["udp/h:1", "h:1", "tcp/h", "tcp/:1", "tcp/h:99999", "tls/h:1#enable_mtls=false"]
        {
            assert!(text.parse::<Endpoint>().is_err(), "{text}");
        }
    }
}
