//! Commands that model and analyse route choice.

mod analyze;
mod measure;
mod model;
