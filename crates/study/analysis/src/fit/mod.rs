//! Fitting the route-choice model to a site.
//!
//! Each variant, and two baselines that know nothing of crowds, is a [`family::Family`] of
//! distributions. All are fitted alike, by least squares on cumulative distributions, and compared
//! on data that were left out.

mod baselines;
mod candidate;
mod choice;
mod dataset;
mod estimates;
mod family;
mod figure;
mod least_squares;
mod observed;
mod result;
mod speeds;
mod streams;
mod table;
mod variants;

pub use result::{Estimate, Fit, Score};
pub(crate) use streams::StreamTally;
