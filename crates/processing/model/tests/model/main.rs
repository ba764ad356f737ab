//! The model against enumeration, an independent reference, and itself.

// A helper that cannot set a test up should stop it.
#![allow(clippy::unwrap_used)]

mod enumeration;
mod expectations;
mod reference;
mod routes;
mod streams;

use pedway_core::site::{ModelSettings, Variant};

fn published(variant: Variant) -> ModelSettings {
    let mut settings = ModelSettings::default();
    settings.variant = variant;
    settings
}
