//! The address of the service.

use std::fmt;
use std::net::{IpAddr, SocketAddr, ToSocketAddrs};

/// A name with more addresses than this is not one computer's.
const MAX_ADDRESSES: usize = 8;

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

    /// Whether the host is an address, or a name that has one at this moment.
    pub fn resolves(&self) -> bool {
        !self.addresses().is_empty()
    }

    /// This endpoint, and one for each further address of its name. Zenoh looks a name up at each
    /// attempt, but over TLS tries only its first address, where the service may not be listening.
    pub(crate) fn with_further_addresses(&self) -> Vec<Self> {
        let addresses = if self.is_tls { self.addresses() } else { Vec::new() };
        let further = addresses.iter().skip(1).filter_map(|it| Self::parse(&format!("tls/{it}")));
        std::iter::once(self.clone()).chain(further).collect()
    }

    fn addresses(&self) -> Vec<SocketAddr> {
        let found = (self.host.trim_matches(['[', ']']), self.port).to_socket_addrs();
        found.into_iter().flatten().take(MAX_ADDRESSES).collect()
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
