//! The trained weights: a large perceptron that decides, and a small one that spares it work.

use std::sync::{Arc, LazyLock};

use crate::layer::Layer;
use crate::perceptron::Perceptron;

/// The trained weights of the head classifier. Clones are cheap.
#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    /// It reads the descriptor from its start. A tile takes twelve of AVX2's sixteen registers.
    pub(crate) classifier: Arc<Perceptron<96>>,
    /// It reads the outline alone, rejects what is plainly no head, and centres the window on the
    /// rest. Weights of version 1 have none.
    pub(crate) screen: Option<Arc<Perceptron<64>>>,
}

impl Network {
    /// The weights that `pedway train --rounds 90 --stills 4000` makes.
    pub fn embedded() -> Self {
        static EMBEDDED: LazyLock<Network> = LazyLock::new(|| {
            Network::from_bytes(include_bytes!("../weights/default.hahog"))
                .expect("tests read the embedded weights")
        });
        EMBEDDED.clone()
    }

    pub(crate) fn new(classifier: Vec<Layer>, screen: Option<Vec<Layer>>) -> Self {
        Self {
            classifier: Arc::new(Perceptron::new(classifier)),
            screen: screen.map(|layers| Arc::new(Perceptron::new(layers))),
        }
    }
}
