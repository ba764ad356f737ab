use std::collections::BTreeMap;

use pedway_analysis::{Options, report_files};
use pedway_core::Site;

use crate::{Folder, analyse, analyse_with, csv_of, plan};

fn assert_all_finite(files: &BTreeMap<String, String>) {
    for (name, content) in files {
        let mut words = content.split(|c: char| !c.is_ascii_alphabetic());
        assert!(!content.contains("NaN") && !words.any(|word| word == "inf"), "{name}");
    }
}

#[test]
fn a_full_dataset_gets_every_figure_and_names_stay_text() {
    let mut site = Site::glow();
    site.name = "<script>alert('&')</script>\u{1}".to_owned();
    site.routes[0].name = "=1+<b>\"A\"".to_owned();
    let mut plan = plan(400, 5);
    plan.fps = 5.0;
    let analysis = analyse_with(&csv_of(&plan).0, &site, &Options::default());
    let files = BTreeMap::from_iter(analysis.report(&[4, 9]));

    assert!(report_files().iter().all(|name| files.contains_key(name)), "{:?}", files.keys());
    assert_all_finite(&files);
    let page = &files["report.html"];
    assert!(
        page.contains("&lt;script&gt;") && !page.contains("<script") && !page.contains("<b>\"A")
    );
    assert!(page.contains("not fitted to this site") && page.contains("N = 9, "));
    assert!(!page.contains("src=") && !page.contains("href=\"http"), "the page needs nothing else");
    assert!(files["velocity-local.csv"].contains("\n\"'=1+<b>\"\"A\"\"\",1,"));

    let Some(mut python) = pedway_testkit::python() else { return };
    let folder = Folder::new();
    let drawings = files.iter().filter(|(name, _)| name.ends_with(".svg"));
    python.args(["-c", "import sys, xml.dom.minidom as x; [x.parse(p) for p in sys.argv[1:]]"]);
    python.args(drawings.map(|(name, content)| folder.save(name, content)));
    assert!(python.status().unwrap().success(), "an SVG is not well-formed");
}

#[test]
fn too_little_data_gives_notes_and_no_fit() {
    for rows in ["", "0,1,3,3,-1,0\n", "0,1,3,3,-1,0\n1,1,2,3,-1,0\n1,2,2,7,,\n"] {
        let analysis = analyse(&format!("time,id,x,y,vx_sav,vy_sav\n{rows}"));
        let summary = analysis.summary();
        assert_eq!(
            (summary.v0, summary.kappa, summary.sigma, summary.n_star),
            (None, None, None, None)
        );
        let files = BTreeMap::from_iter(analysis.report(&[]));
        assert_all_finite(&files);
        assert!(files["report.html"].contains("Not drawn. Too little data"));
        assert!(!files.contains_key("flow.svg") && !files.contains_key("lambda.csv"));
    }
}

#[test]
fn a_site_without_routes_still_gets_its_velocity_diagram() {
    let site = Site::new(Site::glow().area);
    let analysis = analyse_with(&csv_of(&plan(100, 6)).0, &site, &Options::default());
    assert!(analysis.summary().kappa.unwrap() > 0.0);
    let files = BTreeMap::from_iter(analysis.report(&[]));
    assert!(files.contains_key("velocity-local.svg") && !files.contains_key("split.svg"));
    assert!(files["report.html"].contains("fewer than two routes"));
}
