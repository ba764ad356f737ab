//! The files of a report: one HTML page that needs nothing else, and each figure beside it.

mod counted;
mod overview;

use std::thread;

use pedway_chart::{Layout, escaped, html_text};

use crate::Analysis;
use crate::figures::{FigureData, FigureResult, FigureSpec, SECTIONS};

const PAGE: &str = "report.html";
const SUMMARY: &str = "summary.json";

/// The name of every file that a report may have.
pub fn report_files() -> Vec<String> {
    let of_figures = specs().flat_map(file_names);
    [PAGE, SUMMARY].map(String::from).into_iter().chain(of_figures).collect()
}

fn specs() -> impl Iterator<Item = &'static FigureSpec> {
    SECTIONS.iter().flat_map(|section| section.1)
}

fn file_names(spec: &FigureSpec) -> [String; 2] {
    ["svg", "csv"].map(|extension| format!("{}.{extension}", spec.name))
}

impl Analysis {
    /// The name and content of each file of the report. A figure for which the data are too few has
    /// no files, and a note in the page. `at_n` are the crowd sizes to show one by one; with none,
    /// the paper's are taken if the data reach them.
    pub fn report(&self, at_n: &[usize]) -> Vec<(String, String)> {
        let data = &FigureData { analysis: self, at_n };
        // Several figures solve the model many times over.
        let drawn: Vec<FigureResult> = thread::scope(|scope| {
            let threads: Vec<_> = specs().map(|spec| scope.spawn(|| spec.figure(data))).collect();
            threads
                .into_iter()
                .map(|thread| thread.join().expect("drawing does not panic"))
                .collect()
        });

        let (mut files, mut body) = (Vec::new(), String::new());
        let mut numbered = drawn.into_iter().zip(1..);
        for (section, specs) in SECTIONS {
            body += &format!("<h2 id=\"{}\">{section}</h2>\n", anchor(section));
            body += &overview::of_section(self, section);
            body += "<div class=\"figures\">\n";
            for (spec, (drawn, number)) in specs.iter().zip(numbered.by_ref()) {
                body += &figure(spec, number, drawn, &mut files);
            }
            body += "</div>\n";
        }
        let summary = serde_json::to_string_pretty(&self.summary).expect("a summary is plain data");
        files.extend([(SUMMARY.to_owned(), summary + "\n"), (PAGE.to_owned(), self.page(&body))]);
        files
    }

    fn page(&self, sections: &str) -> String {
        let link = |name: &str| format!("<a href=\"#{}\">{name}</a>", anchor(name));
        let links: String = ["Data"].into_iter().chain(SECTIONS.map(|s| s.0)).map(link).collect();
        format!(
            include_str!("page.html"),
            site = escaped(&self.site.name),
            style = include_str!("style.css"),
            span = overview::span(&self.summary),
            links = links,
            results = overview::results(self),
            data = overview::data(self),
            sections = sections,
            version = env!("CARGO_PKG_VERSION"),
        )
    }
}

/// The figure's HTML. Its own files go into `files`.
fn figure(
    spec: &FigureSpec,
    number: u32,
    drawn: FigureResult,
    files: &mut Vec<(String, String)>,
) -> String {
    let heading = format!("<b>Figure {number}. {}.</b>", spec.title);
    let figure = match drawn {
        Ok(figure) => figure,
        Err(note) => {
            return format!("<p class=\"absent\">{heading} Not drawn. {}</p>\n", html_text(&note));
        }
    };
    let (svg, [svg_name, csv_name]) = (figure.chart.svg(spec.title), file_names(spec));
    let html = format!(
        "<figure id=\"figure-{}\" class=\"{}\">\n{svg}<figcaption>{heading} {} <span class=\"files\">\
         <a href=\"{svg_name}\">SVG</a> <a href=\"{csv_name}\">CSV</a></span></figcaption>\n</figure>\n",
        spec.name,
        if figure.chart.layout == Layout::Half { "half" } else { "whole" },
        html_text(&figure.caption),
    );
    files.extend([(svg_name, svg), (csv_name, figure.csv.0)]);
    html
}

fn anchor(section: &str) -> String {
    section.to_lowercase().replace(' ', "-")
}
