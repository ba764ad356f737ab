use pedway_detect::training::Features;
use pedway_sim::HeldOut;

/// What to train on, and for how long.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// The seed decides the stills, the first weights and the order of the examples.
    pub seed: u64,
    /// Each round renders new stills, mines them, and trains on all examples so far.
    pub rounds: u64,
    /// How many stills are rendered in each round.
    pub stills_per_round: u64,
    /// What the stills never show.
    pub variety: HeldOut,
    /// What the network may see.
    pub features: Features,
}

impl Default for Plan {
    fn default() -> Self {
        Self {
            seed: 2019,
            rounds: 8,
            stills_per_round: 5000,
            variety: HeldOut::default(),
            features: Features::default(),
        }
    }
}
