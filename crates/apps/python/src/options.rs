//! The jobs' options, from the dictionaries that `_options.py` makes.

use std::fmt::Display;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;

use pedway_analysis::CounterflowRule;
use pedway_core::Site;
use pedway_core::site::{ModelVariant, Policy, Refinement};
use pedway_jobs::model::{Changes, Parameters};
use pedway_jobs::{Reading, Selection, SiteChoice, Times};
use pyo3::FromPyObject;

use crate::failure::Failure;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct SiteOption {
    file: Option<PathBuf>,
    toml: Option<String>,
}

impl SiteOption {
    pub(crate) fn parse(self) -> Result<SiteChoice, Failure> {
        Ok(match self.toml {
            Some(text) => SiteChoice::Given(Site::parse(&text, "the site")?.into()),
            None => self.file.into(),
        })
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct ReadingOptions {
    unit: Option<String>,
    fps: Option<f64>,
    columns: Option<String>,
}

impl ReadingOptions {
    pub(crate) fn parse(self) -> Result<Reading, Failure> {
        let unit = self.unit.map(|unit| parsed("unit", &unit)).transpose()?;
        let columns = self.columns.map(|columns| parsed("columns", &columns)).transpose()?;
        Ok(Reading::new(unit, self.fps, columns.unwrap_or_default())?)
    }
}

/// Which trajectories are read, and how.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct DatasetOptions {
    pub(crate) inputs: Vec<PathBuf>,
    pub(crate) site: SiteOption,
    pub(crate) times: TimeOptions,
    pub(crate) reading: ReadingOptions,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct TimeOptions {
    include: Vec<String>,
    exclude: Vec<String>,
}

impl TimeOptions {
    pub(crate) fn parse(self) -> Result<Times, Failure> {
        let all = |name, ranges: Vec<String>| -> Result<_, Failure> {
            ranges.iter().map(|range| parsed(name, range)).collect()
        };
        Ok(Times { include: all("include", self.include)?, exclude: all("exclude", self.exclude)? })
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct RefinementOptions {
    refine: Option<String>,
    counterflow: String,
    relabel: bool,
}

impl RefinementOptions {
    pub(crate) fn applied_to(self, dataset: DatasetOptions) -> Result<Selection, Failure> {
        let refine =
            self.refine.map(|it| one_of("refine", &it, &Refinement::ALL, Refinement::name));
        let rules = [CounterflowRule::Paper, CounterflowRule::Frames];
        let rule_name = |rule| if rule == CounterflowRule::Paper { "paper" } else { "frames" };
        Ok(Selection {
            inputs: dataset.inputs,
            site: dataset.site.parse()?,
            times: dataset.times.parse()?,
            refine: refine.transpose()?,
            counterflow: one_of("counterflow", &self.counterflow, &rules, rule_name)?,
            relabel: self.relabel,
            reading: dataset.reading.parse()?,
        })
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct ModelOptions {
    variant: Option<String>,
    policy: Option<String>,
    seed: Option<i64>,
    numbers: Vec<(String, f64)>,
    close: Vec<String>,
    narrow: Vec<(String, f64)>,
    lengthen: Vec<(String, f64)>,
}

impl ModelOptions {
    pub(crate) fn parse(self) -> Result<(Parameters, Changes), Failure> {
        let Self { variant, policy, seed, numbers, close, narrow, lengthen } = self;
        let variant =
            variant.map(|it| one_of("variant", &it, ModelVariant::ALL, ModelVariant::name));
        let policy = policy.map(|it| one_of("policy", &it, &Policy::ALL, Policy::name));
        let seed = seed.map(|seed| parsed("seed", &seed.to_string())).transpose()?;
        let parameters = Parameters {
            variant: variant.transpose()?,
            policy: policy.transpose()?,
            seed,
            numbers,
        };
        Ok((parameters, Changes { close, narrow, lengthen }))
    }
}

/// All cores, unless a number is `given`.
pub(crate) fn threads(given: Option<i64>) -> Result<NonZeroUsize, Failure> {
    let Some(given) = given else {
        return Ok(std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN));
    };
    let count = usize::try_from(given).ok().and_then(NonZeroUsize::new);
    count.ok_or_else(|| Failure::bad_value(format!("threads is {given}; give 1 or more")))
}

pub(crate) fn parsed<T: FromStr<Err: Display>>(name: &str, text: &str) -> Result<T, Failure> {
    text.parse().map_err(|cause| Failure::bad_value(format!("{name} is {text:?}: {cause}")))
}

fn one_of<T: Copy>(
    name: &str,
    text: &str,
    values: &[T],
    name_of: fn(T) -> &'static str,
) -> Result<T, Failure> {
    values.iter().copied().find(|&value| name_of(value) == text).ok_or_else(|| {
        let names: Vec<_> = values.iter().copied().map(name_of).collect();
        Failure::bad_value(format!("{name} is {text:?}; give one of {names:?}"))
    })
}
