//! The mild rules, the site's limits, and people who take neither path.

use pedway_analysis::{Analysis, Options};
use pedway_core::Site;
use pedway_core::site::Refinement;
use pedway_dataset::Unit;
use serde_json::{Value, json};

use crate::{Folder, HEADER, analyse_with, summary, walk};

fn mild() -> Options {
    let mut options = Options::default();
    (options.refine, options.cut_to_area) = (Some(Refinement::Mild), true);
    options
}

fn glow_with(refine: &str) -> Result<Site, String> {
    let text = format!("{}\n[refine]\n{refine}\n", Site::glow().to_toml());
    Site::parse(&text, "site.toml").map_err(|error| error.to_string())
}

/// How many are on path A, on path B and on neither.
fn by_path(found: &Value) -> Value {
    let paths = &found["paths"];
    json!([paths[0]["trajectories"], paths[1]["trajectories"], found["trajectories_on_no_path"]])
}

#[test]
fn standing_hurrying_and_a_jump_are_kept_but_a_cyclist_and_a_fixture_are_not() {
    let csv = [
        HEADER,
        &walk(1, 0.0, 90.0, &[[4.5, 3.0], [3.0, 3.0], [3.0, 3.0], [1.4, 3.0]]),
        &walk(2, 0.0, 1.0, &[[4.5, 4.0], [1.5, 4.0]]),
        &walk(3, 0.0, 1.0, &[[4.5, 2.0], [3.5, 2.0]]),
        "1.1,3,3.4,2,-30,0\n",
        &walk(4, 0.0, 0.5, &[[4.5, 5.0], [1.5, 5.0]]),
        &walk(5, 0.0, 90.0, &[[3.0, 8.0], [3.1, 8.0]]),
    ];
    let found = summary(&analyse_with(&csv.concat(), &Site::glow(), &mild()));
    let dropped = &found["trajectories_dropped"];
    assert_eq!([&found["trajectories_kept"], &dropped["mean_speed"], &dropped["still"]], [3, 1, 1]);
    assert!(found["notes"][0].as_str().unwrap().ends_with("give no speed: 1."), "{found}");
}

#[test]
fn counterflow_is_on_the_path_that_it_came_from_and_does_not_shorten_it() {
    let mut csv = HEADER.to_owned();
    for scene in 0..20 {
        let from = f64::from(scene) * 10.0;
        csv += &walk(3 * scene, from, 3.0, &[[4.4, 3.0], [1.4, 3.0]]);
        csv += &walk(3 * scene + 1, from, 3.0, &[[1.4, 3.0], [4.4, 3.0]]);
        csv += &walk(3 * scene + 2, from, 3.0, &[[1.4, 8.0], [4.4, 4.0]]);
    }
    let analysis = analyse_with(&csv, &Site::glow(), &mild());
    let found = summary(&analysis);
    assert_eq!(by_path(&found), json!([40, 20, 0]));
    let [forward, backward] = [0, 1].map(|way| &found["directions"][way]["trajectories_by_path"]);
    assert_eq!([forward, backward], [&json!([20, 0]), &json!([20, 20])]);
    assert!((found["lambda_g"].as_f64().unwrap() - 5.0 / 3.0).abs() < 0.01, "{found}");
    let files = analysis.report(&[]);
    assert!(
        files.iter().any(|(name, csv)| name == "positions.csv" && csv.contains("cell_backward"))
    );
}

#[test]
fn someone_who_turns_back_takes_no_path_and_is_not_in_n() {
    let turning = walk(2, 0.0, 3.0, &[[4.5, 7.0], [3.0, 7.0], [4.5, 7.2]]);
    let alone = walk(3, 10.0, 3.0, &[[4.5, 7.0], [3.0, 7.0], [4.5, 7.2]]);
    let csv = [HEADER, &walk(1, 0.0, 3.0, &[[4.4, 3.0], [1.4, 3.0]]), &turning, &alone].concat();
    let found = summary(&analyse_with(&csv, &Site::glow(), &mild()));
    assert_eq!((by_path(&found), &found["n_max"]), (json!([1, 0, 2]), &json!(1)));
    let by_paper = summary(&analyse_with(&csv, &Site::glow(), &Options::default()));
    assert_eq!(by_paper["trajectories_dropped"]["no_route"], 2);

    let nobody_on_a_path = analyse_with(&[HEADER, &alone].concat(), &Site::glow(), &mild());
    assert!(nobody_on_a_path.report(&[]).iter().any(|(_, it)| it.contains("Nobody takes path A")));
}

#[test]
fn a_run_s_mark_of_turning_back_stands_unless_the_zones_are_asked_for() {
    let folder = Folder::new();
    let rows = [1, 2].map(|id| walk(id, 0.0, 2.0, &[[4.0, 7.0], [2.0, 7.0]])).concat();
    let file = [folder.save("trajectories.csv", &[HEADER, &rows].concat())];
    folder.save("tracks.csv", "tracked_object,turned_back\n1,0\n2,1\n");
    let mut options = mild();
    for (relabel, expected) in [(false, [0, 1, 1]), (true, [0, 2, 0])] {
        options.relabel = relabel;
        let analysis = Analysis::of(&file, &Site::glow(), &options, drop).unwrap();
        assert_eq!(by_path(&summary(&analysis)), json!(expected));
    }
}

#[test]
fn a_site_s_limits_hold_under_its_own_rules_only() {
    let csv = [HEADER, &walk(1, 0.0, 1.5, &[[4.4, 3.0], [1.4, 3.0]])].concat();
    for (table, flag, kept) in [
        ("", None, 0),
        ("max_mean_speed_m_per_s = 2.5", None, 1),
        ("max_mean_speed_m_per_s = 2.5", Some(Refinement::Paper), 1),
        ("rules = 'mild'", None, 1),
        ("rules = 'mild'\nmax_speed_m_per_s = 1.9", None, 0),
        ("rules = 'mild'\nmax_mean_speed_m_per_s = 2.5", Some(Refinement::Paper), 0),
    ] {
        let mut options = Options::default();
        options.refine = flag;
        let analysis = analyse_with(&csv, &glow_with(table).unwrap(), &options);
        assert_eq!(analysis.summary().trajectories_kept, kept, "{table} with {flag:?}");
    }
}

#[test]
fn limits_are_saved_as_given_and_impossible_ones_are_refused_by_name() {
    let site = glow_with("decorrelation_secs = 9.0").unwrap();
    assert_eq!(Site::parse(&site.to_toml(), "copy").unwrap(), site);
    assert!(!site.to_toml().contains("max_speed") && !Site::glow().to_toml().contains("refine"));
    for wrong in [
        "min_speed_m_per_s = -1",
        "max_speed_m_per_s = nan",
        "min_mean_speed_m_per_s = 2",
        "max_mean_speed_m_per_s = 0.1",
        "decorrelation_secs = 0",
    ] {
        let (key, message) = (wrong.split(' ').next().unwrap(), glow_with(wrong).unwrap_err());
        assert!(message.contains(key), "{message}");
    }
}

#[test]
fn nine_in_ten_of_every_real_file_are_kept() {
    let Some(data) = pedway_testkit::shared_data("") else { return };
    let area =
        |x: &str, y: &str| Site::parse(&format!("area = {{ x = {x}, y = {y} }}"), "").unwrap();
    let four_exits = Site::load(&data.join("four-exits/site.toml")).unwrap();
    let mut cases = vec![
        ("trajectories/040_c_56_h-.txt".to_owned(), area("[-2.8, 2.8]", "[-1, 6]"), None, None),
        ("trajectories/AO_300.txt".into(), area("[-2.3, 4]", "[-6, 5]"), None, None),
        ("trajectories/bi_corr_400_b_03.txt".into(), area("[-4, 4]", "[-0.1, 4.3]"), None, None),
        ("trajectories/corner.txt".into(), area("[-3, 3]", "[-3, 3]"), Some(Unit::Metres), None),
        (
            "trajectories/traj_UNI_CORR_500_01.txt".into(),
            area("[-4, 4]", "[0, 5]"),
            Some(Unit::Metres),
            None,
        ),
        ("glow/first-rows.csv".into(), Site::glow(), None, None),
    ];
    for width in ["050", "065", "075", "085", "100"] {
        let file = format!("four-exits/bot-300-{width}-{width}.txt");
        cases.push((file, four_exits.clone(), Some(Unit::Centimetres), Some(16.0)));
    }
    for (file, site, unit, fps) in cases {
        let mut options = mild();
        (options.read.unit, options.read.fps) = (unit, fps);
        let found = summary(&Analysis::of(&[data.join(&file)], &site, &options, drop).unwrap());
        let count = |value: &Value| value.as_u64().unwrap();
        let all = count(&found["trajectories_total"])
            + count(&found["outside_area"]["trajectories_removed"]);
        assert!(all > 0 && 10 * count(&found["trajectories_kept"]) >= 9 * all, "{file}: {found}");
    }
}

#[test]
fn the_station_keeps_everyone_and_its_opposite_exits_are_no_choice() {
    let Some(station) = pedway_testkit::shared_data("../cases/station") else { return };
    let site = Site::load(&station.join("site.toml")).unwrap();
    let analysis = Analysis::of(&[station.join("walkers.csv")], &site, &mild(), drop).unwrap();
    let found = summary(&analysis);
    assert_eq!(
        (&found["trajectories_kept"], by_path(&found)),
        (&json!(1260), json!([521, 505, 234]))
    );
    assert!(found["paths_are_opposed"] == true && found["lambda_g"].is_null(), "{found}");
    assert_eq!(found["warnings"], json!([]));
}
