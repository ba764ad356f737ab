use std::path::PathBuf;

use anyhow::Result;
use pedway_detect::training::Features;
use pedway_pipeline::network_of;
use pedway_pipeline::train::{OwnFrames, Plan, Round, fine_tune, train};
use pedway_sim::{Kind, SensorType};
use pedway_store::{claim, files};

use crate::flags::{SiteFlag, Threads};
use crate::output::print;
use crate::progress;

/// Train the detector on simulated stills, or fine-tune it on your own labelled frames
///
/// With no other flag than --out it makes the embedded weights again. A site uses the result once
/// its [detect] table has `weights = "FILE"`.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// File for the weights
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Decides the stills, the first weights and the order of the examples
    #[arg(long, default_value_t = Plan::default().seed)]
    seed: u64,
    /// Rounds of mining hard examples and training on them
    #[arg(long, default_value_t = Plan::default().rounds, value_parser = clap::value_parser!(u64).range(1..=100))]
    rounds: u64,
    /// Stills to render for each round
    #[arg(long, default_value_t = Plan::default().stills_per_round, value_parser = clap::value_parser!(u64).range(1..=100_000))]
    stills: u64,
    #[command(flatten)]
    threads: Threads,
    /// Replace a file that is there
    #[arg(long)]
    force: bool,

    /// Never show these kinds of people
    #[arg(long, value_name = "KIND,...", value_delimiter = ',', help_heading = "Experiments")]
    without_kinds: Vec<Kind>,
    /// Never use this type of sensor
    #[arg(long, value_name = "TYPE", help_heading = "Experiments")]
    without_sensor: Option<SensorType>,
    /// Use the gradients alone, without the heights
    #[arg(long, conflicts_with = "recording", help_heading = "Experiments")]
    plain_hog: bool,

    /// Fine-tune on this recording, starting from the weights that its site uses
    #[arg(long, requires = "labels", help_heading = "Fine-tuning")]
    recording: Option<PathBuf>,
    /// CSV of `frame,x,y[,height]`, with every head in the area for each frame that it names
    #[arg(long, value_name = "FILE", requires = "recording", help_heading = "Fine-tuning")]
    labels: Option<PathBuf>,
    #[command(flatten, next_help_heading = "Fine-tuning")]
    site: SiteFlag,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        claim::spare_inputs(
            [&self.out],
            &Vec::from_iter(self.recording.iter().chain(&self.labels)),
        )?;
        claim::file(&self.out, self.force)?;
        let (plan, threads) = (self.plan(), self.threads.count());
        let bar = progress::bar("training", Some(plan.rounds));
        let on_round = |round: Round| {
            tracing::info!("loss {:.4} on {} examples", round.loss, round.examples);
            bar.inc(1);
        };
        let network = match self.recording.as_ref().zip(self.labels.as_ref()) {
            None => train(&plan, threads, on_round),
            Some((input, labels)) => {
                let recording = self.site.open(input)?;
                let start = network_of(recording.site())?;
                let own = OwnFrames::read(recording, input, labels, &start, threads)?;
                tracing::info!("fine-tuning on {} labelled frames", own.frames());
                fine_tune(&start, &own, &plan, threads, on_round)
            }
        };
        drop(bar);
        files::replace(&self.out, network.to_bytes())?;
        print(format_args!("weights written to {}", self.out.display()))
    }

    fn plan(&self) -> Plan {
        let mut plan = Plan::default();
        plan.seed = self.seed;
        plan.rounds = self.rounds;
        plan.stills_per_round = self.stills;
        plan.variety.without_kinds.clone_from(&self.without_kinds);
        plan.variety.without_sensor = self.without_sensor;
        plan.features = if self.plain_hog { Features::PlainHog } else { Features::HaHog };
        plan
    }
}
