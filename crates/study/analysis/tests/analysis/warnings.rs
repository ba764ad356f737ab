//! The cut to the area, and what is said before the results.

use std::collections::BTreeMap;

use pedway_analysis::Options;
use pedway_core::{Area, Site};
use serde_json::json;

use crate::{Folder, HEADER, analyse, analyse_with, csv_of, plan, summary, walk};

fn cutting() -> Options {
    let mut options = Options::default();
    options.cut_to_area = true;
    options
}

#[test]
fn what_someone_does_outside_the_area_is_not_held_against_them() {
    let stops_beyond = walk(1, 0.0, 8.0, &[[4.45, 3.0], [0.45, 3.0], [0.45, 3.0]]);
    let csv = [HEADER, &stops_beyond, &walk(2, 0.0, 1.0, &[[9.0, 3.0], [8.0, 3.0]])].concat();
    let found = summary(&analyse_with(&csv, &Site::glow(), &cutting()));
    assert_eq!([&found["trajectories_total"], &found["trajectories_kept"]], [1, 1]);
    let expected = json!({
        "is_cut": true, "rows": 60, "rows_read": 92, "trajectories_shortened": 1,
        "trajectories_removed": 1,
    });
    assert_eq!(found["outside_area"], expected);
    assert_eq!(summary(&analyse(&csv))["trajectories_dropped"]["speed"], 1);
}

#[test]
fn a_row_that_only_smoothing_carried_outside_stays() {
    let csv = "time,id,x,y,x_sav,y_sav,vx_sav,vy_sav\n0,1,1.3,3,1.28,3,-1,0\n";
    assert_eq!(summary(&analyse_with(csv, &Site::glow(), &cutting()))["rows"], 1);
}

#[test]
fn a_file_from_elsewhere_is_said_to_have_the_wrong_site() {
    let csv = [HEADER, &walk(1, 0.0, 3.0, &[[24.0, 3.0], [21.0, 3.0]])].concat();
    for (options, total) in [(cutting(), 0), (Options::default(), 1)] {
        let analysis = analyse_with(&csv, &Site::glow(), &options);
        assert_eq!(analysis.summary().trajectories_total, total);
        assert!(analysis.summary().warnings[0].contains("probably the wrong site"));
    }
}

#[test]
fn dropping_over_a_fifth_is_said_first_and_with_its_remedy() {
    let with_cyclists = |cyclists: u32| {
        let secs = |id| if id < cyclists { 0.5 } else { 3.0 };
        let rows = (0..10).map(|id| walk(id, 0.0, secs(id), &[[4.4, 3.0], [1.4, 3.0]]));
        analyse(&(HEADER.to_owned() + &rows.collect::<String>()))
    };
    assert!(with_cyclists(2).summary().warnings.is_empty());
    let analysis = with_cyclists(3);
    let (printed, page) = (analysis.summary().to_string(), analysis.report(&[]).pop().unwrap().1);
    assert!(printed.contains("3 of 10 trajectories (30%)") && printed.contains("--refine mild"));
    assert!(page.find("3 of 10 trajectories").unwrap() < page.find("<dl").unwrap());
}

#[test]
fn only_a_change_of_site_that_matters_and_lies_in_the_chosen_times_is_reported() {
    let warnings = |change: fn(&mut Site), include: &[&str]| {
        let (folder, mut later) = (Folder::new(), Site::glow());
        change(&mut later);
        for (id, place, site) in [(0, "hours/2000-01-01T000000/", &Site::glow()), (1, "", &later)] {
            let rows = walk(id, f64::from(id) * 3600.0, 3.0, &[[4.4, 3.0], [1.4, 3.0]]);
            folder.save(&format!("{place}trajectories.csv"), &[HEADER, &rows].concat());
            folder.save(&format!("{place}site.toml"), &site.to_toml());
        }
        let mut options = Options::default();
        options.include = include.iter().map(|range| range.parse().unwrap()).collect();
        let analysis =
            pedway_analysis::Analysis::of(&[folder.0.path().into()], &later, &options, drop);
        analysis.unwrap().summary().warnings.concat()
    };
    let move_camera: fn(&mut Site) = |site| site.cameras[0].position[0] += 0.2;
    assert!(warnings(move_camera, &[]).contains("[[camera]] at 2000-01-01 01:00:00 UTC"));
    assert_eq!(warnings(move_camera, &["2000-01-01 01:00.."]), "");
    assert_eq!(warnings(move_camera, &["..2000-01-01 01:00"]), "");
    let harmless = |site: &mut Site| {
        (site.timezone, site.live.patience_secs) = (Some("Asia/Tokyo".into()), 0.5);
        site.cameras[0].serial = Some("1".into());
    };
    assert_eq!(warnings(harmless, &[]), "");
}

#[test]
fn each_figure_of_an_unfitted_model_says_so() {
    let mut site = Site::glow();
    site.area = Area { x: [1.0, 5.0], ..site.area };
    let analysis = analyse_with(&csv_of(&plan(100, 5)).0, &site, &Options::default());
    let files = BTreeMap::from_iter(analysis.report(&[]));
    let marked =
        files.iter().filter(|(name, svg)| name.ends_with(".svg") && svg.contains("not fitted"));
    assert_eq!(
        marked.map(|(name, _)| name).collect::<Vec<_>>(),
        [
            "model-distributions.svg",
            "model-means.svg",
            "policy-threshold.svg",
            "policy-velocity.svg"
        ]
    );
    // The note stands above the parameters, and in four captions.
    assert_eq!(files["report.html"].matches("The model is not fitted to this site").count(), 5);
}
