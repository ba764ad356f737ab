use pedway_core::Site;
use serde_json::json;

use super::browser::Browser;
use super::{Scene, events, small_site};

const TOKEN: &str = "0123456789abcdef";

/// An expression for how many pixels of a canvas satisfy a condition on `r`, `g` and `b`.
fn pixels(canvas: &str, condition: &str) -> String {
    format!(
        "(c => new Uint32Array(c.getContext('2d').getImageData(0, 0, c.width, c.height).data.buffer)
           .filter(p => (([r, g, b]) => p >>> 24 == 255 && {condition})([p & 255, p >> 8 & 255, p >> 16 & 255])).length
         )(document.getElementById('{canvas}'))"
    )
}

fn text(id: &str) -> String {
    format!("document.getElementById('{id}').textContent")
}

#[test]
fn the_dashboard_shows_a_live_crowd_its_alert_and_the_loss_of_the_service() {
    let Some(mut browser) = Browser::start() else { return };
    let (scene, mut site) = (Scene::new(), Site::load(&small_site()).unwrap());
    site.name = "<i>Hall</i>".to_owned();
    (site.live.max_density_per_m2, site.live.density_window_secs) = (0.01, 1.0);
    std::fs::write(scene.path("site.toml"), site.to_toml()).unwrap();
    std::fs::write(scene.path("token"), TOKEN).unwrap();
    let mut run =
        scene.run(&[&"--site", &scene.path("site.toml"), &"--token-file", &scene.path("token")]);

    let origin = format!("http://{}/", run.address);
    browser.call("Page.navigate", json!({ "url": format!("{origin}?token={TOKEN}") }));
    let (blue, amber, grey) = (
        "r == 0x4c && b == 0xff",
        "r == 0xff && b == 0x4d",
        "r > 60 && g > r && b > g && b - r < 30",
    );
    for expression in [
        format!("{} == '<i>Hall</i>' && location.search == ''", text("site")),
        format!("{0} > 0 && +{1} + +{2} == {0}", text("n"), text("n-a"), text("n-b")),
        format!("/^\\d+%$/.test({}) && {}.startsWith('Model')", text("lost"), text("expected")),
        format!("{} == '2 of 2' && {}.includes('cam1')", text("cameras-ok"), text("cameras")),
        format!("{}.includes('Density is over 0.01')", text("banner")),
        format!("{} > 50 && {} > 50", pixels("floor", blue), pixels("floor", amber)),
        format!("{} > 2000", pixels("floor", grey)),
        format!("{} > 5", pixels("chart", blue)),
    ] {
        browser.wait_for(&expression);
    }

    let of_kind = |method| browser.events.iter().filter(move |event| event["method"] == method);
    let urls: Vec<_> =
        of_kind("Network.requestWillBeSent").map(|it| &it["params"]["request"]["url"]).collect();
    assert!(
        urls.len() > 10 && urls.iter().all(|url| url.as_str().unwrap().starts_with(&origin)),
        "{urls:?}"
    );
    let refused =
        of_kind("Log.entryAdded").filter(|it| it["params"]["entry"]["source"] == "security");
    assert_eq!(of_kind("Runtime.exceptionThrown").chain(refused).next(), None);

    assert!(run.end_with("TERM") && run.log().contains("Density is over"));
    assert!(events(&scene.path("out")).contains(&"alert_raised density".to_owned()));
    browser.wait_for(&format!("{} == 'Not connected'", text("status")));
}
