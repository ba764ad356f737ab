//! Fitting the route-choice model to a site.

mod dataset;
mod means;
mod result;
mod search;

pub use result::{Estimate, Fit, Score};
