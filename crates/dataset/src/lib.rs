//! Reading and writing trajectories.
