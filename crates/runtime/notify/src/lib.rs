//! Delivers a run's events to a webhook or an MQTT broker.
//!
//! The queue is `events.csv` itself. Each receiver has a thread and a mark in that file, so it
//! outlives a restart, and nothing that a receiver does can hold up the run. An event arrives at
//! least once, and in order.
//!
//! No error or log line holds more of an address than its host and port, as the rest may be a secret.

mod delivery;
mod error;
mod mqtt;
mod queue;
mod trust;
mod webhook;

pub use delivery::{Delivery, Receiver};
pub use error::NotifyError;
pub use mqtt::Broker;
pub use trust::Trust;
pub use webhook::Webhook;
