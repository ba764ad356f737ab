//! `pedway model`.

use std::path::PathBuf;

use anyhow::Result;
use pedway_core::Site;
use pedway_core::site::{ModelSettings, Policy, Variant};
use pedway_model::{Expectations, Model, closed_form_n_a, closed_form_n_star};

use super::choice::one_of;
use crate::output::{print, usage_error};

/// At about ten milliseconds a row, a longer table is a slip of the hand.
const MAX_ROWS: i64 = 1000;

const COLUMNS: [&str; 7] =
    ["n", "n_a_expected", "n_a_low", "n_a_high", "p_b_empty", "n_a_closed_form", "extrapolated"];

/// Print how the route-choice model expects crowds of each size to split
#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Args {
    /// The largest crowd in the table
    #[arg(long, value_name = "N", default_value_t = 40)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=MAX_ROWS))]
    n_max: u16,
    /// How to print it
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    /// Take the parameters from this site's [model] table [default: those published for Glow]
    #[arg(long, value_name = "FILE")]
    site: Option<PathBuf>,
    /// What fluctuates: nothing, people's speeds, or speeds and λ [default: full]
    #[arg(long, value_parser = one_of(Variant::ALL, Variant::name))]
    variant: Option<Variant>,
    /// What the crowd makes least: the sum of travel times, or the longest [default: sum]
    #[arg(long, value_parser = one_of(Policy::ALL, Policy::name))]
    policy: Option<Policy>,
    /// Walking speed on an empty path, in m/s
    #[arg(long)]
    v0: Option<f64>,
    /// Speed lost for each person on the same path, in m/s
    #[arg(long)]
    kappa: Option<f64>,
    /// Standard deviation of speed between people, in m/s
    #[arg(long)]
    sigma: Option<f64>,
    /// How many times longer path B seems, in the deterministic and velocity variants
    #[arg(long)]
    lambda: Option<f64>,
    /// Mean of the normal part of λ, in the full variant
    #[arg(long, value_name = "MU")]
    lambda_mu: Option<f64>,
    /// Standard deviation of the normal part of λ
    #[arg(long, value_name = "SIGMA")]
    lambda_sigma: Option<f64>,
    /// Scale of the exponential part of λ
    #[arg(long, value_name = "BETA")]
    lambda_beta: Option<f64>,
    /// Of the random draws
    #[arg(long)]
    seed: Option<u32>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Csv,
    Json,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let site = self.site.as_deref().map_or_else(|| Ok(Site::glow()), Site::load)?;
        let settings = self.settings(site.clone())?;
        self.warn_of_idle_flags(settings.variant);
        let n_max = usize::from(self.n_max);
        if site.is_model_unfitted() {
            tracing::warn!("{}", ModelSettings::UNFITTED_NOTE);
        } else if !site.has_model() {
            tracing::warn!(
                "{:?} has fewer than two routes, so this table shows the model's parameters alone, \
                 and no expectation for the site",
                site.name
            );
        }
        let mut expectations = Expectations::new(&settings);
        let rows = (1..=n_max).map(|n| {
            let expected = expectations.at(n);
            [
                n.to_string(),
                format!("{:.4}", expected.n_a_expected),
                expected.n_a_low.to_string(),
                expected.n_a_high.to_string(),
                format!("{:.4}", expected.p_b_empty),
                format!("{:.4}", closed_form_n_a(&settings, n)),
                expected.is_extrapolated.to_string(),
            ]
        });
        let mut with_header = std::iter::once(COLUMNS.map(String::from)).chain(rows);
        match self.format {
            Format::Csv => with_header.try_for_each(|row| print(row.join(","))),
            Format::Json if n_max == 0 => print("[]"),
            Format::Table if n_max == 0 => {
                print("No expectation: the site has fewer than two routes.")
            }
            Format::Json => {
                let objects: Vec<String> = with_header.skip(1).map(json_object).collect();
                print(format!("[\n  {}\n]", objects.join(",\n  ")))
            }
            Format::Table => {
                with_header.try_for_each(|row| print(aligned(row)))?;
                print(footnote(&settings, n_max))
            }
        }
    }

    fn settings(&self, mut site: Site) -> Result<ModelSettings> {
        let model = &mut site.model;
        model.variant = self.variant.unwrap_or(model.variant);
        model.policy = self.policy.unwrap_or(model.policy);
        model.seed = self.seed.unwrap_or(model.seed);
        for (setting, flag) in [
            (&mut model.v0, self.v0),
            (&mut model.kappa, self.kappa),
            (&mut model.sigma, self.sigma),
            (&mut model.lambda, self.lambda),
            (&mut model.lambda_mu, self.lambda_mu),
            (&mut model.lambda_sigma, self.lambda_sigma),
            (&mut model.lambda_beta, self.lambda_beta),
        ] {
            *setting = flag.unwrap_or(*setting);
        }
        site.validate("the flags").map_err(usage_error)?;
        Ok(site.model)
    }

    fn warn_of_idle_flags(&self, variant: Variant) {
        let is_full = variant == Variant::Full;
        for (flag, value, is_used) in [
            ("--sigma", self.sigma, variant != Variant::Deterministic),
            ("--lambda", self.lambda, !is_full),
            ("--lambda-mu", self.lambda_mu, is_full),
            ("--lambda-sigma", self.lambda_sigma, is_full),
            ("--lambda-beta", self.lambda_beta, is_full),
        ] {
            if value.is_some() && !is_used {
                tracing::warn!("the {} variant does not use {flag}; see --variant", variant.name());
            }
        }
    }
}

fn json_object(row: [String; COLUMNS.len()]) -> String {
    let pairs = COLUMNS.iter().zip(row).map(|(name, value)| format!("\"{name}\": {value}"));
    format!("{{{}}}", pairs.collect::<Vec<_>>().join(", "))
}

fn aligned(row: [String; COLUMNS.len()]) -> String {
    let cells =
        COLUMNS.iter().zip(row).map(|(name, cell)| format!("{cell:>0$}", name.len().max(4)));
    cells.collect::<Vec<_>>().join("  ")
}

fn footnote(settings: &ModelSettings, n_max: usize) -> String {
    let [solved, closed] =
        [Model::new(settings).n_star(n_max), closed_form_n_star(settings, n_max)]
            .map(|n_star| n_star.map_or(format!("above {n_max}"), |n| n.to_string()));
    let (variant, policy) = (settings.variant.name(), settings.policy.name());
    let mut text = format!(
        "\nN*, the least n with one person on path B on average: {solved} ({variant} variant, \
         {policy} policy); {closed} by the closed form at λ = {}.",
        settings.lambda
    );
    if settings.is_published() {
        text = format!("{text}\n{}", ModelSettings::PUBLISHED_NOTE);
    }
    text
}
