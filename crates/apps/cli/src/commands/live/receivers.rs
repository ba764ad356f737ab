//! The flags that say who is told of events.

use std::path::PathBuf;

use anyhow::Result;
use pedway_service::{Broker, Trust, Webhook};

use super::listen::secret;
use crate::output::usage_error;

#[derive(clap::Args)]
#[command(next_help_heading = "Who is told of events")]
pub(super) struct Receivers {
    /// POST each event to this address as JSON. The variable keeps a secret one out of `ps`
    #[arg(long, value_name = "URL", env = "PEDWAY_WEBHOOK", hide_env_values = true)]
    webhook: Option<String>,
    /// Publish events and counts to this broker, as in mqtts://user@example.org/hall
    #[arg(long, value_name = "URL", env = "PEDWAY_MQTT", hide_env_values = true)]
    mqtt: Option<String>,
    /// A file that holds that user's password [default: $PEDWAY_MQTT_PASSWORD]
    #[arg(long, value_name = "FILE", requires = "mqtt")]
    mqtt_password_file: Option<PathBuf>,
    /// Also trust receivers whose certificate an authority in this PEM file has signed
    #[arg(long, value_name = "FILE")]
    ca_file: Option<PathBuf>,
}

impl Receivers {
    /// Checks the flags, and connects to nothing.
    pub(super) fn prepare(&self) -> Result<(Option<Webhook>, Option<Broker>)> {
        // A service's file of variables may leave them empty.
        let [webhook, mqtt] =
            [&self.webhook, &self.mqtt].map(|it| it.as_deref().filter(|it| !it.is_empty()));
        if webhook.or(mqtt).is_none() {
            return Ok((None, None));
        }
        let trust = Trust::new(self.ca_file.as_deref())?;
        let password =
            secret(self.mqtt_password_file.as_deref(), "PEDWAY_MQTT_PASSWORD", "password")?;
        let webhook = webhook.map(|address| Webhook::new(address, &trust)).transpose();
        let broker =
            mqtt.map(|address| Broker::new(address, password.as_deref(), &trust)).transpose();
        Ok((webhook.map_err(usage_error)?, broker.map_err(usage_error)?))
    }
}
