//! Every route's expectation at a site, and what changes to its routes do.

use pedway_core::Site;
use pedway_core::site::{ModelVariant, Policy};
use pedway_model::{Expectations, Model, SiteExpectations, StreamModel};

/// A corridor along y with `south` and `north` exits side by side at its ends.
fn corridor(south: usize, north: usize, model: &str) -> Site {
    let mut text = "area = { x = [0, 8], y = [0, 20] }\n".to_owned();
    for (end, count, y) in [("s", south, 0), ("n", north, 19)] {
        for exit in 0..count {
            let [x0, x1] = [exit, exit + 1].map(|it| 8.0 * it as f64 / count as f64);
            let zone = format!("[[{x0}, {y}], [{x1}, {y}], [{x1}, {0}], [{x0}, {0}]]", y + 1);
            text += &format!("[[route]]\nname = '{end}{exit}'\nzone = {zone}\n");
        }
    }
    Site::parse(&format!("{text}[model]\n{model}"), "corridor").unwrap()
}

fn means(site: &Site, counts: &[usize]) -> Vec<Option<f64>> {
    SiteExpectations::new(site).of_routes(counts).iter().map(|it| it.map(|it| it.mean)).collect()
}

#[test]
fn each_direction_is_its_own_stream_and_a_lone_exit_has_no_expectation() {
    let site = corridor(2, 2, "");
    let mut fork = Expectations::new(&site.model);
    let [of_20, of_5] = [20, 5].map(|n| fork.at(n).n_a_expected);
    let found = means(&site, &[20, 0, 1, 4]);
    for (found, expected) in found.iter().zip([of_20, 20.0 - of_20, of_5, 5.0 - of_5]) {
        assert!((found.unwrap() - expected).abs() < 1e-9);
    }
    assert_eq!(SiteExpectations::new(&site).of_fork(&[20, 0, 1, 4]), Some(fork.at(20)));
    assert_eq!(means(&corridor(2, 1, ""), &[3, 2, 9])[2], None);
}

#[test]
fn a_stream_that_names_b_first_measures_lambda_against_b() {
    let [plain, swapped] = ["", "routes = ['s1', 's0']"].map(|model| corridor(2, 0, model));
    let [plain, swapped] = [plain, swapped].map(|it| SiteExpectations::new(&it).of_fork(&[9, 9]));
    assert!((plain.unwrap().n_a_expected + swapped.unwrap().n_a_expected - 18.0).abs() < 1e-9);
}

#[test]
fn any_number_of_routes_shares_out_any_crowd_and_says_where_that_is_approximate() {
    for (routes, policy) in [3, 5, 6, 32].into_iter().flat_map(|it| Policy::ALL.map(|p| (it, p))) {
        let site =
            corridor(routes, 0, &format!("variant = 'herding'\npolicy = '{}'", policy.name()));
        for n in [0, 1, 30, 500] {
            let forecast = StreamModel::new(&site.streams()[0]).forecast(n);
            for route in &forecast.routes {
                assert!(route.low <= route.high && route.high <= n && route.mean <= n as f64);
                let is_exact = routes <= 5 && policy == Policy::MinMax && n <= 30;
                assert_eq!(route.is_approximate, !is_exact);
            }
            // Routes with the same parameters are used alike.
            let [second, last] = [1, routes - 1].map(|route| forecast.routes[route].mean);
            assert!(n > 30 || (second - last).abs() < 0.4, "{routes} {policy:?} {n}: {forecast:?}");
        }
    }
}

#[test]
fn closing_narrowing_and_lengthening_move_people_as_the_closed_form_says() {
    let site = corridor(3, 0, "variant = 'deterministic'\nlambda = 1.0");
    let stream = StreamModel::new(&site.streams()[0]);
    let split =
        |model: StreamModel| Vec::from_iter(model.forecast(30).routes.iter().map(|it| it.mean));
    assert_eq!(split(stream.clone()), [10.0; 3]);
    assert_eq!(split(stream.clone().with_only(&[1, 2])), [15.0; 2]);
    assert_eq!(split(stream.clone().narrowed(0, 0.5)), [6.0, 12.0, 12.0]);
    assert_eq!(split(stream.clone().lengthened(2, 3.0)), [15.0, 15.0, 0.0]);
    let alone = stream.with_only(&[2]).forecast(30).flow;
    assert!((alone.mean - 30.0 * (1.012 - 30.0 * 0.017)).abs() < 1e-9 && alone.low == alone.high);
}

#[test]
fn herding_keeps_some_crowds_and_some_pairs_together() {
    let keys = "variant = 'herding'\nsigma = 0\n[model.herding]\nlambda_mu = 1\nlambda_sigma = 0\n\
                lambda_beta = 0\nfollow_share = 0.2\npair_share = 0.5";
    let site = corridor(2, 0, keys);
    assert_eq!(site.model.model_variant(), ModelVariant::Herding);
    let found = Model::new(&site.model).distribution(6);
    let expected = [0.2, 0.0, 0.2, 0.4, 0.2, 0.0, 0.0];
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9), "{found:?}");
}

#[test]
fn sizes_that_one_clone_solves_ahead_are_there_for_another_and_the_same() {
    let site = corridor(3, 2, "");
    let (ahead, fresh) = (SiteExpectations::new(&site), SiteExpectations::new(&site));
    let counts = [5, 4, 3, 6, 1];
    ahead.clone().solve_ahead(&[1, 0, 0, 0, 0]);
    assert!(ahead.is_solved(&counts) && !fresh.is_solved(&counts));
    assert_eq!(ahead.of_routes(&counts), fresh.of_routes(&counts));
}
