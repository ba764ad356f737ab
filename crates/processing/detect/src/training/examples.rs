//! Training examples: descriptors with their targets.

use crate::descriptor::{Descriptor, FEATURES};

/// What the network should say of a window. `None` where any answer will do.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Target {
    pub(super) is_head: Option<bool>,
    /// The head's offset in the network's units. The last is NaN if its height is unknown.
    pub(super) offset: Option<[f32; 3]>,
}

#[derive(Clone)]
pub(super) struct Example {
    pub(super) features: [u8; FEATURES],
    pub(super) target: Target,
}

/// Described windows with their right answers, at about 0.9 kB each.
#[derive(Clone, Default)]
pub struct Examples(pub(super) Vec<Example>);

impl Examples {
    /// Returns the number of examples.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Returns whether there are no examples.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Returns the number of examples that show a head.
    pub fn heads(&self) -> usize {
        self.0.iter().filter(|example| example.target.is_head == Some(true)).count()
    }

    /// Adds copies of `others`.
    pub fn extend(&mut self, others: &Self) {
        self.0.extend_from_slice(&others.0);
    }

    pub(super) fn push(&mut self, descriptor: &Descriptor, target: Target) {
        let features = descriptor.map(|value| value as u8);
        self.0.push(Example { features, target });
    }
}
