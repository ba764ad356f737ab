//! Routes from noisy detections of generated crowds. Run with `--nocapture` to see the figures.

#![allow(clippy::unwrap_used)]

mod against_yardstick;
mod crowds;
mod final_routes;
mod support;
mod trips;
mod yardstick;
