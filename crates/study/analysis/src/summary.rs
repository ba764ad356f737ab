//! The main results, as `summary.json` holds them.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use pedway_core::site::{RefineLimits, Refinement};
use pedway_core::{Site, Timestamp};
use serde::Serialize;

use crate::bootstrap::{interval, resamples};
use crate::direction::Direction;
use crate::estimate::{self, MIN_FRAMES_FOR_FIT, MIN_TRAJECTORIES, SpeedFit, Split};
use crate::floor::FloorGrid;
use crate::load::OutsideArea;
use crate::moments::Moments;
use crate::notes::notes;
use crate::refine::{DropReason, FrameStatus, NO_PATH, Refined, TrackStatus};
use crate::tally::{Block, Tally};
use crate::warnings::warnings;
use crate::{CounterflowRule, Options};

const FORMAT_VERSION: u32 = 1;

pub(crate) const OPPOSED_NOTE: &str = "Paths A and B lead opposite ways, so the split shows where \
    people are bound, and not a choice between two ways to one place.";

/// The main results of an analysis. An estimate is `None` where the data are too few for it.
///
/// It serialises with more than its public fields, and prints as a few lines for a terminal.
#[derive(Clone, Debug, Serialize)]
pub struct Summary {
    format_version: u32,
    site: String,
    /// What makes all the results doubtful, each with its remedy.
    pub warnings: Vec<String>,
    pub(crate) timezone: String,
    /// When the data begin and end, on the site's clock.
    #[serde(skip)]
    pub(crate) span: Option<String>,
    pub(crate) inputs: Vec<String>,
    first_time: Option<String>,
    last_time: Option<String>,
    pub(crate) include: Vec<String>,
    pub(crate) exclude: Vec<String>,
    pub(crate) refine_rules: Refinement,
    pub(crate) refine_limits: RefineLimits,
    pub(crate) counterflow_rule: CounterflowRule,
    pub(crate) outside_area: OutsideArea,
    pub(crate) rows: usize,
    /// The number of trajectories before refinement.
    pub trajectories_total: usize,
    /// The number of trajectories after refinement.
    pub trajectories_kept: usize,
    pub(crate) trajectories_dropped: BTreeMap<DropReason, usize>,
    pub(crate) frames_used: usize,
    pub(crate) frames_decorrelated: usize,
    pub(crate) frames_left_out: BTreeMap<DropReason, usize>,
    /// Speed on an empty path, in m/s.
    pub v0: Option<f64>,
    /// Speed lost for each person on the same path, in m/s.
    pub kappa: Option<f64>,
    /// Standard deviation of speed, in m/s.
    pub sigma: Option<f64>,
    pub(crate) r_squared: Option<f64>,
    /// The least N with one person or more on path B on average.
    pub n_star: Option<usize>,
    /// The cause, should there be no N*.
    #[serde(skip)]
    pub(crate) why_no_n_star: String,
    pub(crate) intervals: BTreeMap<&'static str, Option<[f64; 2]>>,
    pub(crate) paths: Vec<PathSummary>,
    /// Those who are kept, but take neither A nor B.
    pub(crate) trajectories_on_no_path: usize,
    /// Whether A and B lead opposite ways, so that nobody chooses between them.
    pub(crate) paths_are_opposed: bool,
    pub(crate) directions: Vec<DirectionSummary>,
    pub(crate) speed_by_crowd_size: Option<SpeedFit>,
    pub(crate) n_max: usize,
    pub(crate) reference_area_m2: Option<f64>,
    pub(crate) mean_density_per_m2: Option<f64>,
    pub(crate) max_density_per_m2: Option<f64>,
    pub(crate) lambda_g: Option<f64>,
    pub(crate) lambda_p: Option<LambdaSummary>,
    pub(crate) throughput_lost: Option<f64>,
    pub(crate) model_is_published: bool,
    model_is_unfitted: bool,
    pub(crate) camera_outages: Vec<OutageSummary>,
    /// What the reader should know about this dataset.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct PathSummary {
    pub(crate) name: String,
    pub(crate) trajectories: usize,
    pub(crate) typical_length_m: Option<f64>,
    pub(crate) speed: Option<SpeedFit>,
}

/// Those who are kept and walk one way.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct DirectionSummary {
    pub(crate) direction: Direction,
    pub(crate) label: &'static str,
    pub(crate) trajectories: usize,
    /// How many of them are on each of the summary's paths.
    pub(crate) trajectories_by_path: Vec<usize>,
    pub(crate) mean_speed_m_per_s: Option<f64>,
    /// Their speed against the number of all who are in view.
    pub(crate) speed: Option<SpeedFit>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct LambdaSummary {
    pub(crate) mu: f64,
    pub(crate) sigma: f64,
    pub(crate) beta: f64,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct OutageSummary {
    first_time: String,
    last_time: String,
    #[serde(skip)]
    pub(crate) times: [Timestamp; 2],
    pub(crate) frames: u64,
    pub(crate) cameras_ok: u64,
}

impl Summary {
    pub(crate) fn of(
        inputs: &[PathBuf],
        site: &Site,
        options: &Options,
        refined: &Refined,
        tally: &Tally,
        floor: Option<&FloorGrid>,
    ) -> Self {
        let (dataset, total) = (refined.dataset, &tally.total);
        let paths = paths(site, refined, total, floor);
        let on_paths: usize = paths.iter().map(|path| path.trajectories).sum();
        let on_no_path = refined.count(TrackStatus::Kept(NO_PATH as u8));
        let is_choice = !refined.are_paths_opposed();
        let speed = SpeedFit::of(total, &[0, 1]).filter(|_| on_paths >= MIN_TRAJECTORIES);
        let splits: Vec<Split> =
            Split::all(total).filter(|_| paths.len() == 2 && is_choice).collect();
        let frames_decorrelated = refined.count_frames(FrameStatus::Decorrelated);
        let frames_used = frames_decorrelated + refined.count_frames(FrameStatus::Used);
        let n_max = total.at_count.len().saturating_sub(1);
        let area_m2 = floor.and_then(FloorGrid::reference_area_m2);
        let length_m = |path: usize| paths.get(path)?.typical_length_m;
        let left_out = |rule| (rule, refined.count_frames(FrameStatus::LeftOut(rule)));
        let dropped = |rule| (rule, refined.count(TrackStatus::Dropped(rule)));
        let in_force = DropReason::described(refined.rules, &refined.limits).into_iter();
        let reasons = in_force.map(|(reason, _)| reason).chain(DropReason::ALWAYS_COUNTED);
        let local = site.local_time();
        let span = dataset.samples.first().zip(dataset.samples.last()).map(|(first, last)| {
            let times = format!("{} to {}", local.show(first.time), local.show(last.time));
            if local.name() == "UTC" { times } else { format!("{times} ({})", local.name()) }
        });
        let outages = dataset.outages.iter().map(|outage| OutageSummary {
            first_time: outage.first.to_string(),
            last_time: outage.last.to_string(),
            times: [outage.first, outage.last],
            frames: outage.frames,
            cameras_ok: outage.fewest_cameras,
        });
        Self {
            format_version: FORMAT_VERSION,
            site: site.name.clone(),
            warnings: warnings(site, refined),
            timezone: local.name().to_owned(),
            span,
            inputs: inputs.iter().map(|path| path.display().to_string()).collect(),
            first_time: dataset.samples.first().map(|sample| sample.time.to_string()),
            last_time: dataset.samples.last().map(|sample| sample.time.to_string()),
            include: options.include.iter().map(ToString::to_string).collect(),
            exclude: options.exclude.iter().map(ToString::to_string).collect(),
            refine_rules: refined.rules,
            refine_limits: refined.limits,
            counterflow_rule: options.counterflow,
            outside_area: dataset.outside,
            rows: dataset.samples.len(),
            trajectories_total: dataset.tracks.len(),
            trajectories_kept: on_paths + on_no_path,
            trajectories_on_no_path: on_no_path,
            paths_are_opposed: !is_choice,
            directions: directions(refined, tally, paths.len()),
            trajectories_dropped: reasons.map(dropped).collect(),
            frames_used,
            frames_decorrelated,
            frames_left_out: [
                DropReason::TimeRange,
                DropReason::CameraDown,
                DropReason::Counterflow,
            ]
            .map(left_out)
            .into(),
            v0: speed.map(|fit| fit.v0),
            kappa: speed.map(|fit| fit.kappa),
            sigma: speed.map(|fit| fit.sigma),
            r_squared: speed.and_then(|fit| fit.r_squared),
            speed_by_crowd_size: speed.and(SpeedFit::by_crowd_size(total)),
            n_star: estimate::n_star(total),
            why_no_n_star: estimate::why_no_n_star(total),
            intervals: intervals(tally),
            n_max,
            reference_area_m2: area_m2,
            mean_density_per_m2: floor.zip(area_m2).map(|(f, m2)| f.rows / frames_used as f64 / m2),
            max_density_per_m2: area_m2.map(|m2| tally.most_in_view() as f64 / m2),
            lambda_g: length_m(1)
                .zip(length_m(0))
                .filter(|_| is_choice)
                .map(|(on_b, on_a)| on_b / on_a),
            lambda_p: lambda_p(tally, &splits),
            throughput_lost: speed
                .and_then(|fit| estimate::throughput_lost(fit.diagram(), &splits)),
            model_is_published: site.model.is_published(),
            model_is_unfitted: site.is_model_unfitted(),
            camera_outages: outages.collect(),
            notes: notes(site, options, refined),
            paths,
        }
    }

    /// Each reason that the rules have to drop a trajectory, in words, with how many it dropped.
    pub(crate) fn dropped(&self) -> impl Iterator<Item = (String, usize)> {
        let described = DropReason::described(self.refine_rules, &self.refine_limits);
        described.into_iter().map(|(reason, words)| (words, self.trajectories_dropped[&reason]))
    }

    /// The directions in which anyone who is kept walks.
    pub(crate) fn directions_seen(&self) -> impl Iterator<Item = &DirectionSummary> {
        self.directions.iter().filter(|direction| direction.trajectories > 0)
    }
}

/// Summarises each path. A site with no routes has one, which everyone is on.
fn paths(
    site: &Site,
    refined: &Refined,
    total: &Block,
    floor: Option<&FloorGrid>,
) -> Vec<PathSummary> {
    let summarise = |path: usize| {
        let trajectories = refined.count(TrackStatus::Kept(path as u8));
        let is_enough = trajectories >= MIN_TRAJECTORIES;
        let length_m = floor.map(|floor| floor.typical_length_m(path));
        PathSummary {
            name: site.routes.get(path).map_or("all", |route| &route.name).to_owned(),
            trajectories,
            typical_length_m: length_m.filter(|&metres| is_enough && metres > 0.0),
            speed: SpeedFit::of(total, &[path]).filter(|_| is_enough),
        }
    };
    (0..site.routes.len().clamp(1, 2)).map(summarise).collect()
}

fn directions(refined: &Refined, tally: &Tally, paths: usize) -> Vec<DirectionSummary> {
    let summarise = |direction: Direction| {
        let counts = [0, 1, NO_PATH].map(|path| refined.count_going(path, direction));
        let (trajectories, speeds) = (counts.iter().sum(), tally.speeds_going(direction));
        let mut all = Moments::default();
        speeds.iter().for_each(|&(_, at_count)| all += at_count);
        DirectionSummary {
            direction,
            label: refined.axis.label(direction),
            trajectories,
            trajectories_by_path: counts[..paths].to_vec(),
            mean_speed_m_per_s: all.mean(),
            speed: SpeedFit::through(&speeds, &speeds).filter(|_| trajectories >= MIN_TRAJECTORIES),
        }
    };
    Direction::ALL.map(summarise).into()
}

fn intervals(tally: &Tally) -> BTreeMap<&'static str, Option<[f64; 2]>> {
    let is_enough = tally.total.decorrelated_frames() >= MIN_FRAMES_FOR_FIT;
    let replicates: Vec<_> = resamples(&tally.blocks)
        .take_while(|_| is_enough)
        .map(Block::sum)
        .map(|block| (SpeedFit::of(&block, &[0, 1]), estimate::n_star(&block)))
        .collect();
    let of_speed = |value: fn(SpeedFit) -> f64| interval(replicates.iter().map(|r| r.0.map(value)));
    BTreeMap::from([
        ("v0", of_speed(|fit| fit.v0)),
        ("kappa", of_speed(|fit| fit.kappa)),
        ("sigma", of_speed(|fit| fit.sigma)),
        ("n_star", interval(replicates.iter().map(|r| r.1.map(|n| n as f64)))),
    ])
}

fn lambda_p(tally: &Tally, splits: &[Split]) -> Option<LambdaSummary> {
    let on_both = |split: &Split| split.frames * split.shares[1..split.n].iter().sum::<f64>();
    let is_enough = splits.iter().map(on_both).sum::<f64>().round() >= MIN_FRAMES_FOR_FIT;
    let fit =
        (is_enough && tally.lambda.total() > 0.0).then(|| estimate::lambda_p(&tally.lambda))?;
    Some(LambdaSummary { mu: fit.mu, sigma: fit.sigma, beta: fit.beta })
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} of {} trajectories kept", self.trajectories_kept, self.trajectories_total)?;
        write!(f, " by the {} rules", self.refine_rules.name())?;
        for (description, count) in self.dropped().filter(|(_, count)| *count > 0) {
            write!(f, "\n{count:>9}  {description}")?;
        }
        if self.directions_seen().count() > 1 {
            let counts =
                self.directions_seen().map(|it| format!("{} {}", it.trajectories, it.label));
            write!(f, "\nKept: {}", counts.collect::<Vec<_>>().join(", "))?;
        }
        if let others @ 1.. = self.trajectories_on_no_path {
            write!(f, "\nKept, but on neither path A nor B, and so not in N: {others}")?;
        }
        if let Some(span) = &self.span {
            write!(f, "\nFrom {span}")?;
        }
        if self.outside_area.rows > 0 {
            write!(f, "\n{}", self.outside_area)?;
        }
        if let outages @ 1.. = self.camera_outages.len() {
            let frames = self.frames_left_out[&DropReason::CameraDown];
            write!(f, "\nIntervals with a camera down: {outages}; frames left out: {frames}")?;
        }
        match self.v0.zip(self.kappa).zip(self.sigma) {
            Some(((v0, kappa), sigma)) => {
                write!(f, "\nv0 = {v0:.3} m/s, κ = {kappa:.4} m/s a person, σ = {sigma:.3} m/s")?;
            }
            None => write!(f, "\nToo little data to fit the velocity diagram")?,
        }
        match self.n_star {
            _ if self.paths.len() < 2 => write!(f, "\nNo N*: the site has fewer than two routes")?,
            Some(n_star) => write!(f, "\nN* = {n_star}")?,
            None => write!(f, "\nNo N*: {}", self.why_no_n_star)?,
        }
        if self.paths_are_opposed {
            write!(f, "\n{OPPOSED_NOTE}")?;
        }
        self.warnings.iter().try_for_each(|warning| write!(f, "\n\nWarning: {warning}"))
    }
}
