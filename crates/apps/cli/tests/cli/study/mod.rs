//! Commands that model and analyse route choice.

mod analyze;
mod any_fork;
mod measure;
mod model;
