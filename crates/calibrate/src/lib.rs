//! Camera poses from the floor and from passers-by.

mod floor;
mod view;
mod watch;

pub use watch::{Fault, Finding, Watch};
