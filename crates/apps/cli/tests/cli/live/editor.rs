//! Editing the site of a run in a browser, and who may.

use std::fs;
use std::io::{Read, Write};
use std::net::TcpStream;

use pedway_core::Site;
use pedway_testkit::eventually;
use serde_json::{Value, json};

use super::browser::Browser;
use super::{Running, Scene, events, small_site};
use crate::support::exits_with;

const VIEWING: &str = "viewing-0123456789";
pub(super) const EDITING: &str = "editing-0123456789";

const HOSTILE: &str = "=<img src=x onerror=alert(1)>\"'";

impl Scene {
    /// A run that can be edited, at a copy of the small site.
    pub(super) fn editable_run(&self, viewing_token: Option<&str>) -> Running {
        let [site, edit_token, token] =
            ["site.toml", "edit-token", "token"].map(|name| self.path(name));
        fs::write(&site, fs::read(small_site()).unwrap()).unwrap();
        fs::write(&edit_token, EDITING).unwrap();
        fs::write(&token, viewing_token.unwrap_or_default()).unwrap();
        let args: [&dyn AsRef<_>; 6] =
            [&"--site", &site, &"--edit-token-file", &edit_token, &"--token-file", &token];
        self.run(&args[..if viewing_token.is_some() { 6 } else { 4 }])
    }
}

impl Running {
    fn post(&self, path: &str, headers: &str, body: &Value) -> (u16, String) {
        let (mut client, body, mut reply) =
            (TcpStream::connect(&self.address).unwrap(), body.to_string(), String::new());
        let request = format!(
            "POST {path} HTTP/1.0\r\n{headers}Content-Length: {}\r\n\r\n{body}",
            body.len()
        );
        client.write_all(request.as_bytes()).unwrap();
        client.read_to_string(&mut reply).unwrap();
        (reply[9..12].parse().unwrap(), reply.split_once("\r\n\r\n").unwrap().1.to_owned())
    }
}

fn bearer(token: &str) -> String {
    format!("Authorization: Bearer {token}\r\n")
}

fn draws_saves_and_finds_a_line(width: u32, height: u32, is_touch: bool) {
    let Some(mut browser) = Browser::start() else { return };
    let scene = Scene::new();
    let mut run = scene.editable_run(None);
    let origin = format!("http://{}/", run.address);
    let metrics =
        json!({ "width": width, "height": height, "deviceScaleFactor": 1, "mobile": is_touch });
    browser.call("Emulation.setDeviceMetricsOverride", metrics);
    browser.call("Page.navigate", json!({ "url": format!("{origin}edit#{EDITING}") }));
    browser.wait_for("document.querySelectorAll('#shapes li').length == 2 && location.hash == ''");

    browser.click("#add-lines");
    // People walk along x, which the wide canvas turns upright and the tall one does not.
    let across = if is_touch { [[0.5, 0.15], [0.5, 0.8]] } else { [[0.15, 0.47], [0.85, 0.47]] };
    browser.drag("#floor", across, is_touch);
    browser.wait_for("document.querySelectorAll('#shapes li').length == 3");
    browser.click("#shapes li:last-child input");
    browser.wait_for("(document.activeElement.select(), true)");
    for key in HOSTILE.chars() {
        browser
            .call("Input.dispatchKeyEvent", json!({ "type": "keyDown", "key": key, "text": key }));
    }
    browser.click("#preview-title");
    browser.wait_for(
        "/[1-9]/.test(document.querySelector('#shapes li:last-child output').textContent)",
    );
    browser.click("#save");
    browser.wait_for("document.getElementById('saved').textContent.startsWith('Saved')");

    let has_count = |table: &str| {
        let cells = format!(
            "[...document.querySelectorAll('{table} tbody tr')].map(row => [...row.cells].map(it => it.textContent))"
        );
        format!(
            "{cells}.some(([name, forward, back]) => name == {} && +forward + +back > 0)",
            json!(HOSTILE)
        )
    };
    let is_sound =
        "document.images.length == 1 && document.documentElement.scrollWidth <= innerWidth";
    browser.wait_for(is_sound);
    for (page, table) in [("", "#line-table"), ("history", "#tables")] {
        browser.call("Page.navigate", json!({ "url": format!("{origin}{page}") }));
        browser.wait_for(&has_count(table));
        browser.wait_for(is_sound);
    }
    browser.wait_for(&format!(
        "document.getElementById('log').textContent.includes({})",
        json!(HOSTILE)
    ));
    browser.assert_no_exception();

    assert!(
        run.end_with("TERM") && events(&scene.path("out")).contains(&"site_changed".to_owned())
    );
    let (before, after) = (
        fs::read_to_string(small_site()).unwrap(),
        fs::read_to_string(scene.path("site.toml")).unwrap(),
    );
    assert!(
        after.starts_with(&before)
            && Site::parse(&after, "saved").unwrap().lines[0].name == HOSTILE
    );
    let mut files = fs::read_dir(scene.path("")).unwrap().map(|entry| entry.unwrap().path());
    assert_eq!(
        fs::read_to_string(files.find(|it| it.to_str().unwrap().contains("site.until-")).unwrap())
            .unwrap(),
        before
    );
}

#[test]
fn a_line_drawn_with_a_mouse_is_saved_counts_and_is_in_the_history() {
    draws_saves_and_finds_a_line(1600, 800, false);
}

#[test]
fn so_is_one_drawn_with_a_finger_on_a_phone() {
    draws_saves_and_finds_a_line(390, 844, true);
}

#[test]
fn only_the_editing_token_from_the_own_origin_edits_and_a_refusal_changes_nothing() {
    let scene = Scene::new();
    assert_eq!(scene.run(&[]).get("/api/edit", &bearer(EDITING)).0, 403);
    let (run, editing) = (scene.editable_run(Some(VIEWING)), bearer(EDITING));
    let mut draft: Value = serde_json::from_str(&run.get("/api/edit", &editing).1).unwrap();
    draft["shapes"]["area"]["y"][1] = json!(6.5);
    let host = format!("Host: {}\r\n", run.address);
    for (headers, status) in [
        (String::new(), 401),
        (bearer(VIEWING), 401),
        (format!("Cookie: pedway_token={EDITING}\r\n"), 401),
        (format!("{editing}{host}Origin: http://other.invalid\r\n"), 403),
        (format!("{editing}{host}Origin: null\r\n"), 403),
        (format!("{editing}Sec-Fetch-Site: same-site\r\n"), 403),
    ] {
        assert_eq!(run.post("/api/edit", &headers, &draft).0, status, "{headers}");
    }
    let mut outside = draft.clone();
    outside["shapes"]["lines"] = json!([{ "name": "far", "points": [[90, 90], [91, 91]] }]);
    let (status, refusal) = run.post("/api/edit", &editing, &outside);
    assert!(status == 422 && refusal.contains("outside the area"), "{refusal}");
    assert!(fs::read(scene.path("site.toml")).unwrap() == fs::read(small_site()).unwrap());

    assert_eq!(
        run.post(
            "/api/edit",
            &format!("{editing}{host}Origin: http://{}\r\n", run.address),
            &draft
        )
        .0,
        200
    );
    assert_eq!(run.post("/api/edit", &editing, &draft).0, 409);
    let viewed = |path| serde_json::from_str::<Value>(&run.get(path, &bearer(VIEWING)).1).unwrap();
    eventually("the new area", || (viewed("/api/site")["area"]["y"][1] == 6.5).then_some(()));
    eventually("a frame in it", || viewed("/api/occupancy")["frame"].as_u64());

    let [site, token, out] = ["site.toml", "token", "other"].map(|name| scene.path(name));
    exits_with(
        2,
        &[
            &"run",
            &"--site",
            &site,
            &"--out",
            &out,
            &"--token-file",
            &token,
            &"--edit-token-file",
            &token,
        ],
    );
}

#[test]
fn a_page_whose_service_is_gone_asks_for_no_height_map() {
    let Some(mut browser) = Browser::start() else { return };
    let scene = Scene::new();
    let mut run = scene.run(&[]);
    browser.call("Page.navigate", json!({ "url": format!("http://{}/", run.address) }));
    browser.wait_for("document.body.dataset.status == 'ok'");
    run.end_with("KILL");
    browser.wait_for("document.body.dataset.status == 'offline'");
    browser.events.clear();
    let asked = |browser: &Browser, path: &str| {
        browser
            .events
            .iter()
            .filter(|it| {
                it["params"]["request"]["url"].as_str().is_some_and(|url| url.ends_with(path))
            })
            .count()
    };
    eventually("two more tries", || {
        browser.wait_for("true");
        (asked(&browser, "api/health") >= 2).then_some(())
    });
    assert_eq!(asked(&browser, "heightmap.png"), 0);
}
