//! Trains the detector: from nothing on simulated stills, or further on a user's labelled frames.

mod own_frames;
mod plan;
mod stills;

use std::num::NonZeroUsize;

use pedway_detect::Network;
use pedway_detect::training::{Examples, Trainer};

pub use own_frames::OwnFrames;
pub use plan::Plan;
use stills::Stills;

/// The learning rate at the start of a training. It falls evenly to nothing.
const FIRST_RATE: f32 = 2e-3;
/// The same for a fine-tuning, which must not undo what is known.
const FINE_TUNING_RATE: f32 = 3e-4;
const EPOCHS_PER_ROUND: u64 = 3;
/// Of the examples that the network already gets right, this share is kept.
const EASY_SHARE: f64 = 0.12;

/// How one round went.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Round {
    /// How many examples were trained on.
    pub examples: usize,
    /// Their mean loss in the last pass.
    pub loss: f64,
}

/// Trains from random weights. The result does not depend on `threads`.
pub fn train(plan: &Plan, threads: NonZeroUsize, mut on_round: impl FnMut(Round)) -> Network {
    let mut trainer = Trainer::new(plan.features, plan.seed);
    let (mut stills, mut examples) = (Stills::new(plan, threads), Examples::default());
    for round in 0..plan.rounds {
        // An untrained network finds everything hard, so a few stills give plenty.
        let count = if round == 0 { plan.stills_per_round / 6 } else { plan.stills_per_round };
        stills.mine(count, &trainer.network(), EASY_SHARE, &mut examples);
        on_round(fit(&mut trainer, &examples, FIRST_RATE, round, plan.rounds));
    }
    trainer.network()
}

/// Trains `start` further on a user's frames, mixed with simulated stills so that it keeps what
/// those frames do not show.
pub fn fine_tune(
    start: &Network,
    own: &OwnFrames,
    plan: &Plan,
    threads: NonZeroUsize,
    mut on_round: impl FnMut(Round),
) -> Network {
    /// The user's examples are repeated until they are a quarter of the mix, but not so often that
    /// a handful is learned by heart.
    const MAX_REPEATS: usize = 20;
    let mut trainer = Trainer::resume(start, plan.seed);
    let mut examples = Examples::default();
    Stills::new(plan, threads).mine(plan.stills_per_round, start, EASY_SHARE, &mut examples);
    for _ in 0..(examples.len() / 3 / own.examples.len()).clamp(1, MAX_REPEATS) {
        examples.extend(&own.examples);
    }
    for round in 0..plan.rounds {
        on_round(fit(&mut trainer, &examples, FINE_TUNING_RATE, round, plan.rounds));
    }
    trainer.network()
}

fn fit(
    trainer: &mut Trainer,
    examples: &Examples,
    first_rate: f32,
    round: u64,
    rounds: u64,
) -> Round {
    let rate_at =
        |epoch: u64| first_rate * (1.0 - epoch as f32 / (rounds * EPOCHS_PER_ROUND) as f32);
    let mut loss = 0.0;
    for epoch in round * EPOCHS_PER_ROUND..(round + 1) * EPOCHS_PER_ROUND {
        loss = trainer.epoch(examples, [rate_at(epoch), rate_at(epoch + 1)]);
    }
    Round { examples: examples.len(), loss }
}
