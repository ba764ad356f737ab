//! The history of a run against its tables.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use pedway_core::Site;
use pedway_core::site::Line;
use pedway_store::{RunFolder, layout};
use pedway_testkit::eventually;
use serde_json::{Value, json};

use super::any_site::two_way_site;
use super::browser::Browser;
use super::{Running, Scene};
use crate::support::{pedway, read_csv, succeeds};

/// The counts that are not zero, each under the path of its keys.
fn counts_in(totals: &Value) -> BTreeMap<String, u64> {
    let mut counts = BTreeMap::from([("people".to_owned(), totals["people"].as_u64().unwrap())]);
    let named = |key: &str| totals[key].as_object().unwrap().clone();
    counts.extend(
        named("destinations")
            .into_iter()
            .map(|(name, n)| (format!("to {name}"), n.as_u64().unwrap())),
    );
    for (key, part) in [("lines", "forward"), ("lines", "backward"), ("zones", "visits")] {
        counts.extend(
            named(key)
                .into_iter()
                .map(|(name, it)| (format!("{part} {name}"), it[part].as_u64().unwrap())),
        );
    }
    counts.retain(|_, count| *count > 0);
    counts
}

/// The same, straight from every period's tables.
fn counts_of_tables(out: &Path) -> BTreeMap<String, u64> {
    let (run, mut counts) = (RunFolder::open(out).unwrap(), BTreeMap::new());
    let rows = |table| run.files(table).into_iter().flat_map(|file| read_csv(&file));
    let arrivals =
        rows(layout::TRACKS).filter(|it| it["turned_back"] == "0" && !it["destination"].is_empty());
    let keys = (rows(layout::TRACKS).map(|_| "people".to_owned()))
        .chain(arrivals.map(|it| format!("to {}", it["destination"])))
        .chain(rows(layout::CROSSINGS).map(|it| format!("{} {}", it["direction"], it["line"])))
        .chain(rows(layout::VISITS).map(|it| format!("visits {}", it["zone"])));
    keys.for_each(|key| *counts.entry(key).or_default() += 1);
    counts
}

impl Running {
    fn serving(out: &Path) -> Self {
        Self::of(pedway(&[&"serve", &out, &"--listen=127.0.0.1:0"]))
    }

    /// An answer of the history, once it has read every row.
    pub(super) fn history(&self, path: &str) -> Value {
        eventually(path, || Some(self.json(path)).filter(|answer| answer["complete"] == true))
    }
}

#[test]
fn totals_equal_the_tables_after_kills_restarts_a_change_of_site_and_the_loss_of_the_database() {
    let scene = Scene::new();
    let (site_file, out) = (two_way_site(&scene), scene.path("out"));
    for (round, signal) in ["KILL", "TERM", "KILL", "KILL"].into_iter().enumerate() {
        if round == 2 {
            let mut site = Site::load(&site_file).unwrap();
            site.lines[0] = Line::new("moved", vec![[2.5, 3.5], [2.5, 7.0]]);
            fs::write(&site_file, site.to_toml()).unwrap();
        }
        let mut run = scene.run(&[&"--site", &site_file, &"--speed=inf"]);
        let people = || run.json("/api/totals?every=day")["people"].as_u64().unwrap_or(0);
        let before = people();
        // Asking takes the rows into the database, which the recovery then cuts and writes again.
        eventually("more people", || (people() > before + 10).then_some(()));
        run.end_with(signal);
    }
    succeeds(&[&"recover", &out]);
    let expected = counts_of_tables(&out);
    assert!(
        ["forward gate", "forward moved", "visits queue"]
            .iter()
            .all(|it| expected.contains_key(*it)),
        "{expected:?}"
    );

    let mut served = Running::serving(&out);
    let totals = served.history("/api/totals?every=minute");
    assert_eq!(counts_in(&totals), expected);
    assert!(served.end_with("TERM"));
    fs::write(out.join(layout::HISTORY), "no database").unwrap();
    let rebuilt = Running::serving(&out).history("/api/totals?every=minute");
    assert!(counts_in(&rebuilt) == expected && rebuilt["watched_secs"] == totals["watched_secs"]);
    let live = scene.run(&[&"--site", &site_file, &"--speed=0.0001"]);
    assert_eq!(counts_in(&live.json("/api/totals")), expected);
}

#[test]
fn a_replay_is_served_with_its_pages_its_csv_and_its_report() {
    let scene = Scene::new();
    let (site, out) = (two_way_site(&scene), scene.path("replayed"));
    succeeds(&[&"replay", &scene.depth(), &"--site", &site, &"--out", &out]);
    let served = Running::serving(&out);
    let expected = counts_of_tables(&out);
    assert_eq!(counts_in(&served.history("/api/totals")), expected);

    // The replay begins at 05:30 in Kolkata.
    let range = "from=2000-01-01T05:29&to=2000-01-01T05:32&every=1m";
    fs::write(scene.path("totals.csv"), served.get(&format!("/api/totals.csv?{range}"), "").1)
        .unwrap();
    let crossings: Vec<_> =
        read_csv(&scene.path("totals.csv")).iter().map(|it| it["forward gate"].clone()).collect();
    assert_eq!(crossings, ["", &expected["forward gate"].to_string(), ""]);
    let (status, report) = served.get(&format!("/api/report.html?{range}"), "");
    assert!(
        status == 200 && report.contains("05:29:00 IST") && !report.contains("/tmp/"),
        "{report}"
    );
    for wrong in [
        "from=noon",
        "every=90",
        "every=0h",
        "from=2001-01-01&to=2000-01-01",
        "from=1990-01-01&every=hour",
    ] {
        let (status, refusal) = served.get(&format!("/api/totals?{wrong}"), "");
        assert!(status == 400 && refusal.contains("; "), "{wrong}: {refusal}");
    }

    let Some(mut browser) = Browser::start() else { return };
    for (page, expression) in [
        ("history", format!("document.getElementById('total').textContent == {}", expected["people"])),
        ("", "document.querySelector('#line-table td')?.textContent > 0 && document.body.dataset.status == 'finished'".into()),
    ] {
        browser.call("Page.navigate", json!({ "url": format!("http://{}/{page}", served.address) }));
        browser.wait_for(&expression);
    }
    browser.assert_no_exception();
}
