//! The route-choice model of Gabbana et al. 2022.
