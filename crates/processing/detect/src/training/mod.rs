//! Fits a [`Network`](crate::Network) to height maps whose heads are known.
//!
//! A [`Miner`] turns maps into [`Examples`], keeping mostly those that the present network gets
//! wrong, and a [`Trainer`] fits to them. Doing both in rounds mines hard negatives.

mod adam;
mod examples;
mod fit;
mod loss;
mod miner;
mod symmetry;
mod trainer;

pub use examples::Examples;
pub use miner::{Label, Miner};
pub use trainer::{Features, Trainer};
