//! The address of the service.

use std::fmt;
use std::net::IpAddr;

/// `tls/HOST:PORT` or `tcp/HOST:PORT`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Endpoint {
    pub(crate) is_tls: bool,
    host: String,
    port: u16,
}

impl Endpoint {
    /// Whether the host is this machine. A name other than `localhost` is not looked up, as it may
    /// point elsewhere tomorrow.
    pub(crate) fn is_loopback(&self) -> bool {
        let address = self.host.trim_matches(['[', ']']).parse::<IpAddr>();
        self.host == "localhost" || address.is_ok_and(|address| address.is_loopback())
    }

    /// Gives `None` unless `text` is a plain endpoint, without inline settings.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (protocol, place) = text.split_once('/')?;
        let (host, port) = place.rsplit_once(':')?;
        // Zenoh would read anything after `#` or `?` as settings.
        let is_plain = host.chars().all(|c| c.is_ascii_alphanumeric() || ".-_:[]".contains(c));
        (["tcp", "tls"].contains(&protocol) && is_plain && !host.is_empty()).then_some(())?;
        Some(Self { is_tls: protocol == "tls", host: host.to_owned(), port: port.parse().ok()? })
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}:{}", if self.is_tls { "tls" } else { "tcp" }, self.host, self.port)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn other_protocols_and_inline_settings_are_no_endpoints() {
        for text in
            ["udp/h:1", "h:1", "tcp/h", "tcp/:1", "tcp/h:99999", "tls/h:1#enable_mtls=false"]
        {
            assert!(text.parse::<Endpoint>().is_err(), "{text}");
        }
    }
}
