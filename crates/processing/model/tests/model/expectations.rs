use pedway_core::limits::MAX_PEOPLE;
use pedway_core::site::{Policy, Variant};
use pedway_model::{
    Expectations, Model, Response, closed_form_n_a, closed_form_n_star, throughput_lost,
};

use crate::published;

#[test]
fn answers_do_not_depend_on_the_order_of_asking() {
    let settings = published(Variant::Full);
    let (mut rising, mut falling) = (Expectations::new(&settings), Expectations::new(&settings));
    let (small, large) = (rising.at(7), rising.at(15));
    assert_eq!((falling.at(15), falling.at(7)), (large, small));
}

#[test]
fn the_band_is_the_narrowest_that_leaves_under_five_percent_on_each_side() {
    let settings = published(Variant::Full);
    let mut expectations = Expectations::new(&settings);
    for n in [0, 1, 12, 25, MAX_PEOPLE] {
        let band = expectations.at(n);
        let of_n_a: Vec<f64> = Model::new(&settings).distribution(n).into_iter().rev().collect();
        let below = |n_a: usize| of_n_a[..n_a].iter().sum::<f64>() + 1e-9;
        assert!(below(band.n_a_low) < 0.05 && below(band.n_a_low + 1) >= 0.05, "{band:?}");
        assert!(below(band.n_a_high) < 0.95 && below(band.n_a_high + 1) >= 0.95, "{band:?}");
        assert_eq!(band.is_extrapolated, n > 20);
    }
}

#[test]
fn the_published_parameters_open_path_b_at_nine_or_ten() {
    let n_star = |variant| Model::new(&published(variant)).n_star(40);
    assert_eq!(Variant::ALL.map(n_star), [Some(9), Some(10), Some(9)]);
    assert_eq!(closed_form_n_star(&published(Variant::Deterministic), 40), Some(10));
}

#[test]
fn the_integer_optimum_is_within_rounding_of_the_closed_form_in_small_and_large_crowds() {
    for (kappa, sizes, rounding) in [(0.017, 1..40, 1.0), (0.001, 500..502, 5.0)] {
        for policy in Policy::ALL {
            let mut settings = published(Variant::Deterministic);
            (settings.policy, settings.kappa) = (policy, kappa);
            for n in sizes.clone() {
                let solved = Expectations::new(&settings).at(n).n_a_expected;
                assert!(
                    (solved - closed_form_n_a(&settings, n)).abs() < rounding,
                    "{policy:?} {n}"
                );
            }
        }
    }
}

#[test]
fn only_an_uneven_split_loses_throughput() {
    let lost = |n_a, n_b| throughput_lost(&published(Variant::Full), n_a, n_b);
    assert_eq!([lost(0, 0), lost(1, 0), lost(4, 5), lost(10, 10)], [0.0; 4]);
    assert!((lost(0, 20) - (1.0 - 0.672 / 0.842)).abs() < 1e-12);
}

#[test]
fn the_tabulated_response_agrees_with_the_model_and_stands_in_for_a_steeper_diagram() {
    let (model, sizes) = (Model::new(&published(Variant::Full)), [3, 12, 20]);
    let response = Response::new(&model, &sizes);
    for (kappa, tolerance) in [(0.017, 0.02), (0.020, 0.04)] {
        let mut steeper = model;
        steeper.diagram.kappa = kappa;
        let slope = |kappa: f64| kappa / (1.012 - 6.0 * kappa);
        let tabulated = response.distributions(model.lambda, slope(kappa) / slope(0.017));
        for (n, tabulated) in sizes.into_iter().zip(tabulated) {
            let mut gap = 0.0;
            for (ours, solved) in tabulated.into_iter().zip(steeper.distribution(n)) {
                gap += ours - solved;
                assert!(f64::abs(gap) < tolerance, "κ = {kappa}, n = {n}: {gap}");
            }
        }
    }
}
