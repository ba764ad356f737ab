//! From the times that a recording stores to times on which frames can be assembled.

mod check;
mod clocks;
mod survey;

pub(crate) use self::check::TimeCheckedFeed;
pub(crate) use self::clocks::align_clocks;
pub(crate) use self::survey::{Survey, agreed_rate};
