//! Events as HTTP POSTs.

use ureq::Agent;
use ureq::http::Uri;
use ureq::tls::{Certificate, RootCerts, TlsConfig};

use crate::delivery::{Failure, PATIENCE, Receiver};
use crate::{NotifyError, Trust, trust};

/// These statuses are about the event itself, so that sending it again would block all after it.
const REFUSALS: [u16; 4] = [400, 413, 415, 422];

/// A web address that takes each event as a JSON object.
pub struct Webhook {
    address: Uri,
    agent: Agent,
}

impl Webhook {
    /// It fails unless `address` is one of HTTP or HTTPS.
    pub fn new(address: &str, trust: &Trust) -> Result<Self, NotifyError> {
        let address: Uri = address.trim().parse().or(Err(NotifyError::WebhookAddress))?;
        let (Some("http" | "https"), Some(host)) = (address.scheme_str(), address.host()) else {
            return Err(NotifyError::WebhookAddress);
        };
        let roots: Vec<_> = trust.0.iter().map(|it| Certificate::from_der(it).to_owned()).collect();
        let tls = TlsConfig::builder()
            .unversioned_rustls_crypto_provider(trust::provider())
            .root_certs(RootCerts::new_with_certs(&roots));
        // A redirect would take the event to someone whom the user never named.
        let mut config = Agent::config_builder()
            .tls_config(tls.build())
            .timeout_global(Some(PATIENCE))
            .max_redirects(0)
            .http_status_as_error(false)
            .user_agent(concat!("pedway/", env!("CARGO_PKG_VERSION")));
        if ["localhost", "[::1]"].contains(&host) || host.starts_with("127.") {
            config = config.proxy(None);
        }
        Ok(Self { agent: config.build().into(), address })
    }
}

impl Receiver for Webhook {
    fn name(&self) -> String {
        format!("the webhook at {}", self.address.host().unwrap_or_default())
    }

    fn send(&mut self, json: &str) -> Result<(), Failure> {
        let reply = self.agent.post(&self.address).content_type("application/json").send(json);
        let status = reply.map_err(|error| match error {
            // Only these can quote the address.
            ureq::Error::BadUri(_) | ureq::Error::Http(_) => {
                Failure::Passing("its address is refused".to_owned())
            }
            error => Failure::Passing(error.to_string()),
        })?;
        match status.status() {
            status if status.is_success() => Ok(()),
            status if REFUSALS.contains(&status.as_u16()) => {
                Err(Failure::Lasting(status.to_string()))
            }
            status => Err(Failure::Passing(status.to_string())),
        }
    }
}
