//! Fits to tables of splits.

use pedway_analysis::{AnalysisError, Fit};
use pedway_core::Site;
use pedway_core::site::{HerdingSettings, ModelVariant};
use pedway_model::{Model, mean};
use pedway_testkit::shared_data;

use crate::Folder;
use crate::fitting::score;

#[test]
fn the_distribution_measured_at_glow_chooses_herding_and_is_predicted_with_each_size_left_out() {
    let Some(path) = shared_data("glow/measured-distribution.csv") else { return };
    assert!(Fit::is_distribution(&path) && !Fit::is_table_of_means(&path));
    let fit = Fit::of_distribution(&path, &Site::glow()).unwrap();
    println!("{fit}");
    assert!(fit.model.model_variant() == ModelVariant::Herding && fit.warnings.is_empty());
    let herding = score(&fit, "herding");
    assert!(herding.rms_held_out <= 0.15 && herding.rms_held_out > herding.rms_fitted);
    assert!(herding.rms_empty_held_out.unwrap() <= 0.03);
    assert!(herding.total_variation_held_out.unwrap() <= 0.055);
    assert!(score(&fit, "beta-binomial").rps_held_out > herding.rps_held_out);

    // The defaults are this fit's, but for the luck of its draws.
    let mut defaults = fit.model.clone();
    defaults.herding = HerdingSettings::default();
    for n in [5, 10, 15, 20] {
        let [fitted, default] =
            [&fit.model, &defaults].map(|it| mean(&Model::new(it).distribution(n)));
        assert!((fitted - default).abs() < 0.08, "{n}: {fitted} and {default}");
    }
}

#[test]
fn the_means_measured_at_glow_are_fitted_to_a_third_of_a_person_with_a_warning() {
    let Some(path) = shared_data("glow/measured-split.csv") else { return };
    assert!(Fit::is_table_of_means(&path));
    let fit = Fit::of_means(&path, &Site::glow()).unwrap();
    let full = score(&fit, "full");
    assert!(full.rms_fitted <= 0.35 && full.rms_held_out > full.rms_fitted, "{fit}");
    assert!((score(&fit, "before").rms_fitted - 0.51).abs() < 0.01, "{fit}");
    assert_eq!(fit.model.parameters()[..3], Site::glow().model.parameters()[..3]);
    assert!(fit.warnings[0].contains("tail"));
}

/// The frames of each split among 10,000 crowds of each size, if everyone takes B by this chance.
fn binomial_table(share: f64) -> String {
    let mut table = "n,n_b,frames\n".to_owned();
    for n in 1..=12 {
        let mut chance = (1.0 - share).powi(n);
        for k in 0..=n {
            table += &format!("{n},{k},{:.0}\n", 1e4 * chance);
            chance *= f64::from(n - k) / f64::from(k + 1) * share / (1.0 - share);
        }
    }
    table
}

#[test]
fn people_who_toss_a_coin_show_no_herding_and_the_model_is_said_to_do_no_better() {
    for (share, split) in [(0.49, "51/49"), (0.25, "75/25")] {
        let folder = Folder::new();
        let table = folder.save("coin.csv", &binomial_table(share));
        let fit = Fit::of_distribution(&table, &Site::glow()).unwrap();
        assert!(
            fit.model.model_variant() != ModelVariant::Herding && fit.model.lambda_beta == 0.0,
            "{fit}"
        );
        assert!(
            fit.warnings[0].contains(&format!("worse than a constant split of {split}")),
            "{fit}"
        );
        assert!(score(&fit, "constant share").total_variation_held_out.unwrap() < 0.002, "{fit}");
    }
}

#[test]
fn a_fits_comments_replace_those_of_an_earlier_fit_and_nothing_else() {
    let folder = Folder::new();
    let table = folder.save("means.csv", "n,n_b_mean\n2,0\n4,0.2\n6,0.5\n8,1\n10,1.6\n12,2.4\n");
    let fit = Fit::of_means(&table, &Site::glow()).unwrap();
    assert!(fit.comments().starts_with("# Fitted to 6 means, with v0, kappa and sigma as they"));
    for (earlier, site) in [
        ("", "# The hall.\n\nfps = 15\n"),
        ("# Fitted to 9 means.\n#\n# v0 1\n\n", "# The hall.\n\nfps = 15\n"),
        ("# Fitted to 9 means.\n", "fps = 15\n\n[area]\n"),
    ] {
        let annotated = fit.annotate_site(&format!("{earlier}{site}"));
        assert_eq!(annotated, format!("{}\n{site}", fit.comments()));
        assert_eq!(fit.annotate_site(&annotated), annotated);
    }
}

#[test]
fn tables_that_allow_no_fit_are_refused_with_their_line() {
    for (text, words) in [
        ("n,n_b_mean\n1,0\n2,3", "line 3"),
        ("n,n_b_mean\n4,1\n4,1", "repeated"),
        ("n,n_b_mean\n4,1", "needs 6"),
        ("n,n_b,p\n2,3,1", "line 2"),
        ("n,n_b,p\n2,1,0.5\n2,1,0.5", "repeated"),
        ("n,n_a,p\n2,1,-0.5", "negative"),
        ("n,n_b,p\n2,0,60\n2,1,40", "add up to 100.000 at n = 2"),
    ] {
        let folder = Folder::new();
        let table = folder.save("table.csv", text);
        let fit = if Fit::is_distribution(&table) { Fit::of_distribution } else { Fit::of_means };
        let error = fit(&table, &Site::glow()).unwrap_err();
        assert!(
            matches!(error, AnalysisError::Table(_)) && error.to_string().contains(words),
            "{error}"
        );
    }
}
