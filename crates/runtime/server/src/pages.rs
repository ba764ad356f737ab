//! The files of the pages, which are part of the program.

const HTML: &str = "text/html; charset=utf-8";
const STYLE: &str = "text/css; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";

macro_rules! page {
    ($name:literal, $kind:expr) => {
        (concat!("/", $name), $kind, include_str!(concat!("../dashboard/", $name)))
    };
}

/// Each path, with its media type and its text.
pub(crate) const PAGES: &[(&str, &str, &str)] = &[
    ("/", HTML, include_str!("../dashboard/index.html")),
    ("/history", HTML, include_str!("../dashboard/history.html")),
    ("/edit", HTML, include_str!("../dashboard/edit.html")),
    ("/api/openapi.yaml", "application/yaml", include_str!("../openapi.yaml")),
    page!("icon.svg", "image/svg+xml"),
    page!("style.css", STYLE),
    page!("pages.css", STYLE),
    page!("api.js", SCRIPT),
    page!("canvas.js", SCRIPT),
    page!("chart.js", SCRIPT),
    page!("dom.js", SCRIPT),
    page!("drawing.js", SCRIPT),
    page!("edit.js", SCRIPT),
    page!("floor.js", SCRIPT),
    page!("history.js", SCRIPT),
    page!("history_charts.js", SCRIPT),
    page!("main.js", SCRIPT),
    page!("panels.js", SCRIPT),
    page!("tallies.js", SCRIPT),
];
