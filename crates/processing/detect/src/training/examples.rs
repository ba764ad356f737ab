//! Training examples: descriptors with their targets.

/// What the network should say of a window. `None` where any answer will do.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Target {
    pub(super) is_head: Option<bool>,
    /// The head's offset in the network's units. The last is NaN if its height is unknown.
    pub(super) offset: Option<[f32; 3]>,
}

#[derive(Clone)]
pub(super) struct Example {
    pub(super) features: Box<[u8]>,
    pub(super) target: Target,
}

impl Example {
    pub(super) fn new(features: &[i16], target: Target) -> Self {
        Self { features: features.iter().map(|&value| value as u8).collect(), target }
    }
}

/// Described windows with their right answers, at about 1.3 kB each.
#[derive(Clone, Default)]
pub struct Examples {
    /// Whole descriptors, for the classifier.
    pub(super) whole: Vec<Example>,
    /// The outlines of proposals, for the screen.
    pub(super) outlines: Vec<Example>,
}

impl Examples {
    /// Returns the number of examples.
    pub fn len(&self) -> usize {
        self.whole.len()
    }

    /// Returns whether there are no examples.
    pub fn is_empty(&self) -> bool {
        self.whole.is_empty()
    }

    /// Returns the number of examples that show a head.
    pub fn heads(&self) -> usize {
        self.whole.iter().filter(|example| example.target.is_head == Some(true)).count()
    }

    /// Adds copies of `others`.
    pub fn extend(&mut self, others: &Self) {
        self.whole.extend_from_slice(&others.whole);
        self.outlines.extend_from_slice(&others.outlines);
    }

    /// Forgets all but the `count` examples that were added last.
    pub fn keep_newest(&mut self, count: usize) {
        for examples in [&mut self.whole, &mut self.outlines] {
            examples.drain(..examples.len().saturating_sub(count));
        }
    }
}
