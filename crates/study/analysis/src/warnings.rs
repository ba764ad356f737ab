//! What makes a whole analysis doubtful, and so is said before its results.

use pedway_core::Site;
use pedway_core::site::Refinement;

use crate::load::RecordedSite;
use crate::refine::{DropReason, FrameStatus, Refined, TrackStatus};

/// Rules that drop more than this share no longer describe the crowd that was there.
const MAX_DROPPED_SHARE: f64 = 0.2;

pub(crate) fn warnings(site: &Site, refined: &Refined) -> Vec<String> {
    sparing(site, refined, 0)
}

/// The paper's rules drop those on a third route, but a fit uses them.
pub(crate) fn warnings_for_fit(site: &Site, refined: &Refined) -> Vec<String> {
    let on_further_routes =
        (refined.track_statuses.iter().zip(&refined.routes)).filter(|(status, route)| {
            **status == TrackStatus::Dropped(DropReason::NoRoute) && route.is_some()
        });
    sparing(site, refined, on_further_routes.count())
}

/// `spared` of those who took neither path are not lost.
fn sparing(site: &Site, refined: &Refined, spared: usize) -> Vec<String> {
    let all = [on_area(site, refined), on_dropped(refined, spared), on_site_changes(site, refined)];
    refined.dataset.doubts.iter().cloned().chain(all.into_iter().flatten()).collect()
}

fn on_area(site: &Site, refined: &Refined) -> Option<String> {
    let outside = refined.dataset.outside;
    // An area may be a small part of a hall on purpose, but then the rest is cut.
    let most = if outside.is_cut { 0.9 } else { 0.5 };
    (outside.share() > most).then(|| {
        format!(
            "{:.0}% of the rows lie outside the area of {:?}, so that is probably the wrong site. \
             Give the right one with `--site`, or check the unit.",
            100.0 * outside.share(),
            site.name
        )
    })
}

fn on_dropped(refined: &Refined, spared: usize) -> Option<String> {
    let count = |reason| {
        refined.count(TrackStatus::Dropped(reason))
            - if reason == DropReason::NoRoute { spared } else { 0 }
    };
    let is_by_rule = |reason| !matches!(reason, DropReason::TimeRange | DropReason::CameraDown);
    let described = DropReason::described(refined.rules, &refined.limits);
    let by_rule = || described.iter().filter(|(reason, _)| is_by_rule(*reason));
    let judged =
        refined.track_statuses.len() - count(DropReason::TimeRange) - count(DropReason::CameraDown);
    let dropped: usize = by_rule().map(|(reason, _)| count(*reason)).sum();

    let lost_frames = refined.count_frames(FrameStatus::LeftOut(DropReason::Counterflow));
    let used = [FrameStatus::Used, FrameStatus::Decorrelated].map(|it| refined.count_frames(it));
    let of = |part: usize, whole: usize, what: &str| {
        let share = part as f64 / whole.max(1) as f64;
        (share > MAX_DROPPED_SHARE)
            .then(|| format!("{part} of {whole} {what} ({}%)", 100 * part / whole))
    };
    let (loss, cause) = match of(dropped, judged, "trajectories") {
        Some(loss) => match by_rule().max_by_key(|(reason, _)| count(*reason))? {
            // Their own words make sense only below the rule before them.
            (DropReason::MetCounterflow | DropReason::MetThoseWhoMet, _) => {
                (loss, "meeting counterflow".into())
            }
            (_, words) => (loss, words.to_lowercase()),
        },
        None => (of(lost_frames, lost_frames + used[0] + used[1], "frames")?, "counterflow".into()),
    };
    let remedy = match refined.rules {
        Refinement::Paper => {
            "These rules suit a slow one-way crowd. `--refine mild` drops only what cannot be a \
             walker, and the site's [refine] table sets each limit."
        }
        _ => "Check the unit and the frame rate, or set other limits in the site's [refine] table.",
    };
    Some(format!(
        "The {} rules drop {loss}, so the results may not describe this crowd. The commonest \
         reason: {cause}. {remedy}",
        refined.rules.name()
    ))
}

fn on_site_changes(site: &Site, refined: &Refined) -> Option<String> {
    const MAX_LISTED: usize = 5;
    let local = site.local_time();
    let change = |pair: &[&RecordedSite]| {
        let keys = pair[0].differences(pair[1]);
        (!keys.is_empty())
            .then(|| format!("{} at {}", keys.join(" and "), local.show(pair[1].from)))
    };
    let mut changes: Vec<String> = sites_in_use(refined).windows(2).filter_map(change).collect();
    if let Some(more @ 1..) = changes.len().checked_sub(MAX_LISTED) {
        changes.splice(MAX_LISTED.., [format!("and {more} more")]);
    }
    (!changes.is_empty()).then(|| {
        format!(
            "The site changed within these data: {}. Rows from before and after may not be \
             comparable. Analyse them apart with `--include`, each with its own `--site`.",
            changes.join("; ")
        )
    })
}

/// The sites of the periods that have a frame in the chosen times.
fn sites_in_use<'a>(refined: &Refined<'a>) -> Vec<&'a RecordedSite> {
    let (mut waiting, mut begun, mut in_use) =
        (refined.dataset.sites.iter().peekable(), Vec::new(), Vec::new());
    for (frame, status) in refined.dataset.frames().zip(&refined.frame_statuses) {
        while let Some(site) = waiting.next_if(|site| site.from <= frame[0].time) {
            // Periods that begin together run side by side, and a later one ends them.
            begun.retain(|earlier: &&RecordedSite| earlier.from == site.from);
            begun.push(site);
        }
        if *status != FrameStatus::LeftOut(DropReason::TimeRange) {
            in_use.append(&mut begun);
        }
        if begun.is_empty() && waiting.peek().is_none() {
            break;
        }
    }
    in_use
}
