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
const FIRST_RATE: f32 = 1.2e-3;
/// The same for a fine-tuning, which must not undo what is known.
const FINE_TUNING_RATE: f32 = 3e-4;
const EPOCHS_PER_ROUND: u64 = 2;
/// Older examples are forgotten, which holds the memory to about 2 GB.
const MAX_EXAMPLES: usize = 1_200_000;
/// Of the examples that the network already gets right, this share is kept.
const EASY_SHARE: f64 = 0.2;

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
    let mining_threads = NonZeroUsize::new(threads.get() - 1);
    let mut stills = Stills::new(plan, mining_threads.unwrap_or(threads));
    // An untrained network finds everything hard, so a few stills give plenty.
    let count_for = |round: u64| plan.stills_per_round / if round < 2 { 6 } else { 1 };
    let mut examples = stills.mine(count_for(0), &trainer.network(), EASY_SHARE);
    for round in 0..plan.rounds {
        // The next round's stills are mined during this one, with the network as it was before.
        let network = trainer.network();
        let mut mine = || match round + 1 < plan.rounds {
            true => stills.mine(count_for(round + 1), &network, EASY_SHARE),
            false => Examples::default(),
        };
        let mut fit = || on_round(fit(&mut trainer, &examples, FIRST_RATE, round, plan.rounds));
        let mined = match mining_threads {
            Some(_) => std::thread::scope(|scope| {
                let mining = scope.spawn(mine);
                fit();
                mining.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            }),
            None => {
                fit();
                mine()
            }
        };
        examples.extend(&mined);
        examples.keep_newest(MAX_EXAMPLES);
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
    let mut examples = Stills::new(plan, threads).mine(plan.stills_per_round, start, EASY_SHARE);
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
