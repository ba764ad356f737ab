//! What the route-choice model expects, now or after a change to the routes.

mod changes;
mod parameters;
mod row;
mod splits;

use pedway_core::Site;
use pedway_core::site::ModelSettings;

pub use self::changes::{CLAIM, Changes, FACTORS, Plan};
pub use self::parameters::Parameters;
pub use self::row::{Cell, Row, row};
pub use self::splits::splits;
use crate::error::require_in;
use crate::{JobError, SiteChoice};

/// At about ten milliseconds a row, a longer table is a slip of the hand.
pub const MAX_N: u16 = 1000;

/// The crowd sizes of a table that ends at `n_max`.
pub fn sizes(n_max: i64) -> Result<std::ops::RangeInclusive<usize>, JobError> {
    require_in("--n-max", n_max, 1..=MAX_N.into())?;
    Ok(1..=n_max as usize)
}

/// The chosen site, or Glow, with `parameters` in its model.
pub fn site_with(choice: &SiteChoice, parameters: &Parameters) -> Result<Site, JobError> {
    let site = choice.load()?.unwrap_or_else(Site::glow);
    let changed = parameters.applied_to(site.clone())?;
    if site.is_model_unfitted() {
        tracing::warn!("{}", ModelSettings::UNFITTED_NOTE);
    } else if !site.has_model() {
        tracing::warn!(
            "{:?} has fewer than two routes, so this table shows the model's parameters alone, and \
             no expectation for the site",
            site.name
        );
    }
    Ok(changed)
}
