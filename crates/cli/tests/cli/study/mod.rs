//! Commands that model and analyse route choice.
