//! The flags that say how live cameras are reached.

use anyhow::Result;
use pedway_service::{Descriptions, Search, Survey, VendorOptions};
#[cfg(feature = "zenoh")]
use pedway_service::{Endpoint, Listener, Security};

#[derive(clap::Args)]
pub(crate) struct Cameras {
    #[command(flatten)]
    pub(crate) vendor: VendorOptions,
    /// Listen for pedway-agent here, such as tls/0.0.0.0:7447, in place of reading USB cameras
    #[cfg(feature = "zenoh")]
    #[arg(long, value_name = "ENDPOINT", conflicts_with = "recording")]
    pub(crate) agents: Option<Endpoint>,
    #[cfg(feature = "zenoh")]
    #[command(flatten)]
    pub(crate) security: Security,
}

impl Cameras {
    pub(crate) fn are_agents(&self) -> bool {
        #[cfg(feature = "zenoh")]
        return self.agents.is_some();
        #[cfg(not(feature = "zenoh"))]
        false
    }

    /// What every camera that answers tells of itself.
    pub(crate) fn find(&self, search: &Search) -> Result<Descriptions> {
        #[cfg(feature = "zenoh")]
        if let Some(endpoint) = &self.agents {
            let listener = Listener::open(std::slice::from_ref(endpoint), &self.security)?;
            tracing::info!("listening for agents for {} s", search.wait.as_secs());
            return Ok(Survey::agents(&listener)?.find(search)?);
        }
        Ok(Survey::attached(&self.vendor)?.find(search)?)
    }
}
