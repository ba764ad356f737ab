//! Events and counts as MQTT messages.

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;
use std::time::{Duration, Instant};

use percent_encoding::percent_decode_str;
use rumqttc::{
    Client, Connection, Event, Incoming, LastWill, MqttOptions, QoS, TlsConfiguration, Transport,
};
use ureq::http::Uri;

use crate::delivery::{Failure, PATIENCE, Receiver};
use crate::{NotifyError, Trust};

const COUNTS_EVERY: Duration = Duration::from_secs(1);

/// The totals of the largest site fit.
const MAX_MESSAGE_BYTES: usize = 1 << 20;

/// Gives the last part of a topic and its JSON, for all that is known now.
type Counts = Box<dyn Fn() -> Vec<(&'static str, String)> + Send>;

/// An MQTT broker. No name from the site is ever part of a topic.
pub struct Broker {
    options: MqttOptions,
    prefix: String,
    counts: Counts,
    counts_sent: Option<Instant>,
    link: Option<(Client, Connection)>,
}

impl Broker {
    /// `address` is `mqtt://` or `mqtts://`, then `[user[:password]@]host[:port][/prefix]`. `password`
    /// outranks one in it. It fails if the address cannot be used.
    pub fn new(address: &str, password: Option<&str>, trust: &Trust) -> Result<Self, NotifyError> {
        let parsed = address
            .trim()
            .parse::<Uri>()
            .ok()
            .filter(|it| it.query().is_none() && !address.contains('#'));
        let address = parsed.ok_or(NotifyError::BrokerAddress)?;
        let decoded = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let prefix = decoded(address.path().trim_matches('/'));
        let prefix = if prefix.is_empty() { "pedway".to_owned() } else { prefix };
        let is_topic = !prefix.contains(['+', '#', '\0']) && !prefix.starts_with('$');
        let (Some(scheme @ ("mqtt" | "mqtts")), Some(authority), true) =
            (address.scheme_str(), address.authority(), is_topic)
        else {
            return Err(NotifyError::BrokerAddress);
        };
        let port = match authority.port_u16() {
            None if !authority.as_str().ends_with(authority.host()) => {
                return Err(NotifyError::BrokerAddress);
            }
            port => port.unwrap_or(if scheme == "mqtts" { 8883 } else { 1883 }),
        };

        // A broker drops a client when another comes under its name.
        let id = format!("pedway-{:08x}", RandomState::new().hash_one(0) as u32);
        let mut options = MqttOptions::new(id, authority.host(), port);
        options
            .set_max_packet_size(MAX_MESSAGE_BYTES, MAX_MESSAGE_BYTES)
            .set_keep_alive(3 * PATIENCE);
        options.set_last_will(LastWill::new(
            format!("{prefix}/status"),
            "offline",
            QoS::AtLeastOnce,
            true,
        ));
        if scheme == "mqtts" {
            let tls = TlsConfiguration::Rustls(Arc::new(trust.client_config()));
            options.set_transport(Transport::tls_with_config(tls));
        }
        match (authority.as_str().rsplit_once('@'), password) {
            (Some((login, _)), _) => {
                let (user, in_address) = login.split_once(':').unwrap_or((login, ""));
                options.set_credentials(
                    decoded(user),
                    password.map_or_else(|| decoded(in_address), String::from),
                );
            }
            (None, Some(_)) => return Err(NotifyError::NoUser),
            (None, None) => {}
        }
        Ok(Self { options, prefix, counts: Box::new(Vec::new), counts_sent: None, link: None })
    }

    /// Also publishes, once a second, what `counts` gives: each the end of a topic, and its message.
    #[must_use]
    pub fn with_counts(
        self,
        counts: impl Fn() -> Vec<(&'static str, String)> + Send + 'static,
    ) -> Self {
        Self { counts: Box::new(counts), ..self }
    }

    /// Returns once the broker has the message. After a failure the next one connects anew.
    fn publish(&mut self, topic: &str, message: &str, is_retained: bool) -> Result<(), Failure> {
        let mut link = match self.link.take() {
            Some(link) => link,
            None => {
                let mut link = Client::new(self.options.clone(), 4);
                self.exchange(&mut link, "status", "online", true)?;
                link
            }
        };
        self.exchange(&mut link, topic, message, is_retained)?;
        self.link = Some(link);
        Ok(())
    }

    fn exchange(
        &self,
        (client, connection): &mut (Client, Connection),
        topic: &str,
        message: &str,
        is_retained: bool,
    ) -> Result<(), Failure> {
        let failed = |cause: &dyn std::fmt::Display| Failure::Passing(cause.to_string());
        let topic = format!("{}/{topic}", self.prefix);
        client
            .try_publish(topic, QoS::AtLeastOnce, is_retained, message)
            .map_err(|it| failed(&it))?;
        let deadline = Instant::now() + PATIENCE;
        loop {
            let event = connection.recv_timeout(deadline.saturating_duration_since(Instant::now()));
            let event =
                event.map_err(|_| failed(&"it does not answer"))?.map_err(|it| failed(&it))?;
            if let Event::Incoming(Incoming::PubAck(_)) = event {
                return Ok(());
            }
        }
    }
}

impl Receiver for Broker {
    fn name(&self) -> String {
        let (host, port) = self.options.broker_address();
        format!("the MQTT broker at {host}:{port}")
    }

    fn send(&mut self, json: &str) -> Result<(), Failure> {
        self.publish("events", json, false)
    }

    fn rest(&mut self) -> Result<(), Failure> {
        if self.link.is_none() || self.counts_sent.is_none_or(|sent| sent.elapsed() >= COUNTS_EVERY)
        {
            self.counts_sent = Some(Instant::now());
            (self.counts)()
                .iter()
                .try_for_each(|(topic, json)| self.publish(topic, json, false))?;
        }
        Ok(())
    }
}
