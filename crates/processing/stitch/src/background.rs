//! The static scene that is subtracted from every image.

use std::sync::Arc;

/// A background model: for each sample of each camera, the depth from which it sees only floor or
/// scenery. Clones are cheap.
#[derive(Clone)]
pub struct Background {
    pub(crate) limits: Arc<[Arc<[u16]>]>,
}
