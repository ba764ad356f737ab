use std::f64::consts::{PI, TAU};

use pedway_core::Site;
use pedway_score::{Scoring, Sighting, score};
use pedway_sim::{Crowd, Motion, true_routes};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, Normal};

use crate::support::Run;

/// What is asked of the labels, on one crowd.
struct Figures {
    final_accuracy: f64,
    /// The error of live N_B over that of labelling by position.
    error_ratio: f64,
    changes_per_walker: f64,
    /// How far the mean probability is above the share of live labels that were right.
    overconfidence: f64,
}

/// `truth` is in frame order. The detections are 1.5 cm off, and one in 50 is missing.
fn figures(name: &str, site: &Site, truth: &[Sighting]) -> Figures {
    let (mut random, noise) = (ChaCha8Rng::seed_from_u64(0), Normal::new(0.0, 0.015).unwrap());
    let (mut run, seen_area) = (Run::new(site), site.area.grown(0.3));
    for frame in truth.chunk_by(|a, b| a.frame == b.frame) {
        run.push(frame.iter().filter_map(|person| {
            let [x_m, y_m] = person.position_m.map(|at_m| at_m + noise.sample(&mut random));
            (seen_area.contains(x_m, y_m) && random.random_bool(0.98)).then_some([x_m, y_m])
        }));
    }
    let found = run.finish(site);
    let scoring = Scoring { site: Some(site), live_n_b: Some(&run.live_n_b), ..Scoring::default() };
    let scores = score(truth, &found, &scoring);
    let (routes, live) = (scores.routes.unwrap(), scores.live_n_b.unwrap());

    let (mut changes, mut labels, mut excess) = (0, 0, 0.0);
    for (id, predictions) in &run.predictions {
        changes += predictions.chunk_by(|a, b| a.route == b.route).count() - 1;
        labels += predictions.len();
        let is_right = |route| f64::from(route == run.final_routes[id].route);
        excess += predictions.iter().map(|p| p.probability - is_right(p.route)).sum::<f64>();
    }
    let figures = Figures {
        final_accuracy: routes.accuracy.unwrap(),
        error_ratio: live.error_people / live.by_position_error_people,
        changes_per_walker: changes as f64 / run.predictions.len() as f64,
        overconfidence: excess / labels as f64,
    };
    println!(
        "{name:<28} N {:4.1}  final {:.4} of {:4}  N_B error {:.2} against {:.2}, ratio {:.2}  \
         changes {:.2}  overconfidence {:+.3}",
        live.mean_n,
        figures.final_accuracy,
        routes.whole_walks,
        live.error_people,
        live.by_position_error_people,
        figures.error_ratio,
        figures.changes_per_walker,
        figures.overconfidence
    );
    figures
}

fn assert_good(figures: &Figures, most_error_ratio: f64) {
    assert!(figures.final_accuracy >= 0.99 && figures.error_ratio <= most_error_ratio);
    assert!(figures.changes_per_walker < 0.7 && figures.overconfidence.abs() < 0.05);
}

fn glow_crowd(people: f64, seed: u64, secs: u64) -> Figures {
    let (site, frames) = (Site::glow(), 30 * secs);
    let mut crowd = Crowd::new(&site, people, seed);
    let routes = true_routes(&site, crowd.clone(), frames);
    let mut truth = Vec::new();
    for frame in 0..frames {
        truth.extend(crowd.step().unwrap().iter().map(|walker| Sighting {
            route: routes.get(&walker.id).map(|&route| site.routes[route].name.clone()),
            ..Sighting::new(frame, Some(walker.id), walker.position_m)
        }));
    }
    figures(&format!("simulator, seed {seed}, {secs} s"), &site, &truth)
}

/// How far across someone has come, from 0 to 1, by how far along they are.
type Veer = fn(f64) -> f64;

/// Walkers who mostly enter the Glow area on A's side, and pass through each other.
fn veering_crowd(name: &str, veer: Veer) -> Figures {
    let (site, mut random, secs) = (Site::glow(), ChaCha8Rng::seed_from_u64(9004), 90);
    let mut truth = Vec::new();
    for id in 0..4 * (secs + 5) {
        let (start_secs, speed_mps) = (id as f64 / 4.0 - 5.0, random.random_range(0.7..1.2));
        let (takes_b, sway_phase) = (random.random_bool(0.35), random.random_range(0.0..TAU));
        let enter_m: f64 = random.random_range(if takes_b { 3.5..6.0 } else { 2.0..5.6 });
        let leave_m = match takes_b {
            true => random.random_range(5.7..7.5),
            false => (enter_m + random.random_range(-0.5..0.5)).clamp(1.8, 4.8),
        };
        for frame in 0..30 * secs {
            let walked_m = (frame as f64 / 30.0 - start_secs) * speed_mps - 0.5;
            let sway_m = 0.025 * (5.0 * walked_m + sway_phase).sin();
            let y_m = enter_m + (leave_m - enter_m) * veer(walked_m / 3.25) + sway_m;
            truth.extend((-0.5..3.75).contains(&walked_m).then(|| Sighting {
                route: Some(if takes_b { "B" } else { "A" }.to_owned()),
                ..Sighting::new(frame, Some(id), [4.55 - walked_m, y_m])
            }));
        }
    }
    truth.sort_by_key(|person| person.frame);
    figures(&format!("{name}, {secs} s"), &site, &truth)
}

#[test]
fn in_glow_crowds_final_routes_are_right_and_live_n_b_halves_the_error_of_position() {
    for (people, seed) in [(10.0, 9001), (15.0, 9002), (20.0, 9003)] {
        assert_good(&glow_crowd(people, seed, 120), 0.5);
    }
}

#[test]
fn the_same_holds_for_other_ways_of_veering() {
    assert_good(&veering_crowd("straight", |along| along), 0.5);
    assert_good(&veering_crowd("early", |along| 1.0 - (1.0 - along.min(1.0)).powi(2)), 0.5);
    assert_good(
        &veering_crowd("S-curve", |along| (1.0 - (PI * along.clamp(0.0, 1.0)).cos()) / 2.0),
        0.5,
    );
    assert_good(&veering_crowd("late", |along| along.max(0.0).powi(2)), 0.5);
}

#[test]
fn where_nobody_shows_their_route_for_the_first_metre_the_prediction_still_beats_position() {
    assert_good(&veering_crowd("straight, then a turn", |along| (along - 0.3).max(0.0) / 0.7), 0.8);
}
