use std::fs::File;
use std::io::Read;
use std::path::Path;

use pedway_core::Site;
use pedway_detect::Network;

use crate::PipelineError;
use crate::error::reading;

/// Reads a file that `pedway train` wrote. It fails if the file is missing, damaged or too new.
pub fn read_weights(path: &Path) -> Result<Network, PipelineError> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(Network::MAX_FILE_BYTES).read_to_end(&mut bytes))
        .map_err(reading(path))?;
    Network::from_bytes(&bytes)
        .map_err(|cause| PipelineError::Weights { path: path.to_owned(), cause })
}

/// The weights that a site names, or else the embedded ones.
#[doc(hidden)]
pub fn network_of(site: &Site) -> Result<Network, PipelineError> {
    site.detect.weights.as_deref().map_or_else(|| Ok(Network::embedded()), read_weights)
}
