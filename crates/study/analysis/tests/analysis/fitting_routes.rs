//! Fits at a site with three routes, to crowds that follow the model.

use std::fmt::Write;
use std::ops::Range;

use pedway_analysis::{Analysis, Fit, Options};
use pedway_core::Site;
use pedway_core::site::{Policy, Refinement};
use pedway_model::{Diagram, RouteSolver};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Exp1, StandardNormal};

use crate::analyse_with;

const V0: f64 = 1.3;
const SIGMA: f64 = 0.12;
const KAPPAS: [f64; 3] = [0.03, 0.045, 0.025];
/// The normal's mean and deviation, and the exponential's scale.
const LAMBDA: [f64; 3] = [1.05, 0.1, 0.15];

/// Three lanes along x, each 2 m wide.
fn site() -> Site {
    let route = |(lane, name)| {
        let [y0, y1] = [2 * lane, 2 * lane + 2];
        format!(
            "[[route]]\nname = '{name}'\nzone = [[8, {y0}], [11, {y0}], [11, {y1}], [8, {y1}]]\n"
        )
    };
    let routes: String = ["A", "B", "C"].into_iter().enumerate().map(route).collect();
    Site::parse(&format!("area = {{ x = [0, 10], y = [0, 6] }}\n{routes}"), "lanes").unwrap()
}

/// Crowds of up to 18, each in view for 6 s and so counted twice. C's λ is `scale` times B's.
fn analysed(crowds: usize, scale: f64, seed: u64, rules: Refinement) -> Analysis {
    let (mut rng, mut csv) = (ChaCha8Rng::seed_from_u64(seed), crate::HEADER.to_owned());
    let diagrams = KAPPAS.map(|kappa| Diagram { v0: V0, kappa });
    let mut solver = RouteSolver::new(diagrams.into(), Policy::Sum);
    for crowd in 0..crowds {
        let [b, c] = [1.0, scale].map(|scale| {
            let (normal, exponential): (f64, f64) = (rng.sample(StandardNormal), rng.sample(Exp1));
            scale * (LAMBDA[0] + LAMBDA[1] * normal + LAMBDA[2] * exponential)
        });
        let n = rng.random_range(1..=18);
        let mut offsets: Vec<f64> =
            (0..n).map(|_| SIGMA * rng.sample::<f64, _>(StandardNormal)).collect();
        let routes = solver.assign(&mut offsets, &[1.0, b, c]);
        for (person, (&route, offset)) in routes.iter().zip(offsets).enumerate() {
            let speed = diagrams[route]
                .speed(routes.iter().filter(|&&it| it == route).count() as f64, offset);
            for secs in [0, 2, 4] {
                let (time, id, x) =
                    (8 * crowd + secs, 20 * crowd + person, 9.9 - speed * (4 - secs) as f64);
                writeln!(csv, "{time},{id},{x:.3},{},{speed:.4},0", 2 * route + 1).unwrap();
            }
        }
    }
    let mut options = Options::default();
    options.refine = Some(rules);
    analyse_with(&csv, &site(), &options)
}

fn fit(crowds: usize, scale: f64, seed: u64) -> Fit {
    Fit::of_dataset(&analysed(crowds, scale, seed, Refinement::Mild)).unwrap()
}

const SCALE: f64 = 1.15;

/// Each estimate's name and route, and its planted value.
const PLANTED: [(&str, Option<&str>, f64); 10] = [
    ("v0", None, V0),
    ("kappa", None, KAPPAS[0]),
    ("sigma", None, SIGMA),
    ("lambda_mu", None, LAMBDA[0]),
    ("lambda_sigma", None, LAMBDA[1]),
    ("lambda_beta", None, LAMBDA[2]),
    ("route_lambda", Some("B"), LAMBDA[0] + LAMBDA[2]),
    ("route_lambda", Some("C"), SCALE * (LAMBDA[0] + LAMBDA[2])),
    ("route_kappa", Some("B"), KAPPAS[1]),
    ("route_kappa", Some("C"), KAPPAS[2]),
];

/// For each planted value: its estimate over it, and whether the interval holds it.
fn against_planted(fit: &Fit) -> [(f64, bool); PLANTED.len()] {
    PLANTED.map(|(name, route, planted)| {
        let found = fit.estimates.iter().find(|it| it.name == name && it.route.as_deref() == route);
        let (value, [low, high]) = found.and_then(|it| it.value.zip(it.interval)).unwrap();
        (value / planted, (low..=high).contains(&planted))
    })
}

#[test]
fn planted_parameters_of_three_routes_come_back_as_a_table_that_the_site_takes() {
    let fit = fit(3000, SCALE, 1);
    println!("{fit}");
    let tolerances = [0.01, 0.08, 0.05, 0.04, 0.3, 0.3, 0.03, 0.03, 0.12, 0.12];
    for ((ratio, _), tolerance) in against_planted(&fit).into_iter().zip(tolerances) {
        assert!((ratio - 1.0).abs() < tolerance, "{ratio}");
    }
    assert!(fit.warnings.is_empty() && fit.model.routes == ["A", "B", "C"]);
    let mut site = site();
    site.model = fit.model.clone();
    assert!(Site::parse(&site.to_toml(), "fitted").unwrap() == site && !site.is_model_unfitted());
}

#[test]
fn those_on_a_third_route_are_lost_to_the_papers_figures_but_not_to_a_fit() {
    let analysis = analysed(100, 0.9, 3, Refinement::Paper);
    let tells_of_loss = |warnings: &[String]| warnings.iter().any(|it| it.contains("neither path"));
    assert!(tells_of_loss(&analysis.summary().warnings));
    let fit = Fit::of_dataset(&analysis).unwrap();
    assert!(fit.model.routes.len() == 3 && !tells_of_loss(&fit.warnings), "{fit}");
}

#[test]
fn a_route_that_hardly_anyone_takes_gets_a_note_and_no_parameter() {
    let fit = fit(200, 3.0, 2);
    assert!(
        fit.model.routes == ["A", "B"]
            && fit.estimates.iter().all(|it| it.route.as_deref() != Some("C"))
    );
    assert!(
        fit.warnings.iter().any(|it| it.contains("\"C\"") && it.contains("no parameters")),
        "{fit}"
    );
}

fn coverage(seeds: Range<u64>) -> [f64; PLANTED.len()] {
    let (mut covered, mut ratios) = ([0.0; PLANTED.len()], [0.0; PLANTED.len()]);
    let share = ((seeds.end - seeds.start) as f64).recip();
    for seed in seeds {
        for (index, (ratio, holds)) in
            against_planted(&fit(400, SCALE, seed)).into_iter().enumerate()
        {
            covered[index] += share * f64::from(holds);
            ratios[index] += share * ratio;
        }
    }
    println!("covered {covered:.3?}\nmean estimate over planted {ratios:.3?}");
    covered
}

#[test]
#[ignore = "fits 100 datasets, which takes several minutes"]
fn intervals_of_three_routes_cover_at_their_stated_rate() {
    assert!(coverage(2000..2100).iter().all(|&share| share > 0.929));
}
