//! What the reader of an analysis should know about its dataset.

use pedway_core::Site;
use pedway_core::site::Refinement;

use crate::refine::{DropReason, Refined, TrackStatus};
use crate::{CounterflowRule, Options};

pub(crate) fn notes(site: &Site, options: &Options, refined: &Refined) -> Vec<String> {
    [on_site(site, refined), on_refinement(site, options, refined)].concat()
}

fn on_site(site: &Site, refined: &Refined) -> Vec<String> {
    /// A head may be this far over the area's edge in a file of ours.
    const MARGIN_M: f64 = 0.5;
    let dataset = refined.dataset;
    let mut notes = dataset.notes.clone();
    let area = site.area.grown(MARGIN_M);
    let ends = dataset.tracks.iter().map(|track| track.last.position_m);
    let outside = ends.filter(|&[x, y]| !area.contains(x, y)).count();
    if 2 * outside > dataset.tracks.len() {
        let name = &site.name;
        notes.push(format!(
            "Most trajectories end outside the area of the site {name:?}, so its routes and flow may \
             not apply. Give the right site with --site, or check the unit."
        ));
    }
    let unknown = dataset.samples.len()
        - dataset.tracks.iter().map(|t| t.speeds.count as usize).sum::<usize>();
    if unknown > 0 {
        notes
            .push(format!("Rows without a velocity count as people but give no speed: {unknown}."));
    }
    if let jumps @ 1.. = dataset.jumps {
        notes.push(format!("Rows that are too fast for anyone on foot give no speed: {jumps}."));
    }
    if site.flow.is_none() && refined.rules == Refinement::Paper {
        notes.push(
            "The site gives no [flow] direction, so nobody counts as counterflow.".to_owned(),
        );
    }
    notes
}

/// What has likely gone wrong where a rule drops most people, or a choice does nothing.
fn on_refinement(site: &Site, options: &Options, refined: &Refined) -> Vec<String> {
    let (dataset, mut notes) = (refined.dataset, Vec::new());
    let drops_most = |rules: &[DropReason]| {
        let dropped = rules.iter().map(|&rule| refined.count(TrackStatus::Dropped(rule)));
        2 * dropped.sum::<usize>() > dataset.tracks.len()
    };
    if drops_most(&[DropReason::Counterflow]) {
        notes.push(
            "Most people walk against the site's [flow]. Check the site and its direction.".into(),
        );
    } else if drops_most(&[DropReason::MetCounterflow, DropReason::MetThoseWhoMet]) {
        let note = "Most people are dropped for meeting counterflow. `--counterflow frames` drops only \
                    the frames that hold it.";
        notes.push(note.into());
    }
    let (rules, own) = (refined.rules.name(), site.refine.rules);
    if refined.rules != own && site.refine.limits() != own.default_limits() {
        let own = own.name();
        notes.push(format!("The limits in the site's [refine] are for the {own} rules, so the {rules} rules keep their own."));
    }
    if refined.rules != Refinement::Paper && options.counterflow != CounterflowRule::Paper {
        notes.push(format!("`--counterflow` does nothing, as the {rules} rules keep counterflow."));
    }
    let local = site.local_time();
    for range in options.include.iter().chain(&options.exclude) {
        if let Some((first, last)) = dataset.samples.first().zip(dataset.samples.last())
            && !dataset.frames().any(|frame| range.contains_in(frame[0].time, &local))
        {
            let (first, last) = (local.show(first.time), local.show(last.time));
            notes.push(format!("No row is in {range}. The data run from {first} to {last}."));
        }
    }
    notes
}
