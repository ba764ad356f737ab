//! Pieces of the page. Each escapes the text that it is given.

use pedway_chart::escaped;

use crate::figures::Figure;

pub(super) fn paragraphs(class: &str, texts: &[String]) -> String {
    texts.iter().map(|text| format!("<p class=\"{class}\">{}</p>\n", escaped(text))).collect()
}

/// What the site lacks, and an example of it.
pub(super) fn advice([text, example]: [&str; 2]) -> String {
    let lines: Vec<_> = example.lines().map(escaped).collect();
    format!("<div class=\"absent\">{}<pre>{}</pre></div>\n", escaped(text), lines.join("\n"))
}

/// A table whose first column names its rows, with a `remark` below. With no rows there is none.
pub(super) fn table(
    header: &[&str],
    rows: impl Iterator<Item = Vec<String>>,
    remark: &str,
) -> String {
    let cells = |tag: &str, texts: &mut dyn Iterator<Item = &str>| -> String {
        texts.map(|text| format!("<{tag}>{}</{tag}>", escaped(text))).collect()
    };
    let row = |row: Vec<String>| {
        format!("<tr>{}</tr>\n", cells("td", &mut row.iter().map(String::as_str)))
    };
    let body: String = rows.map(row).collect();
    if body.is_empty() {
        return body;
    }
    format!(
        "<div class=\"table\"><div><table>\n<thead><tr>{}</tr></thead>\n{body}</table></div>\n\
         <p>{}</p></div>\n",
        cells("th", &mut header.iter().copied()),
        escaped(remark)
    )
}

pub(super) fn figures<'a>(figures: impl Iterator<Item = &'a Figure>) -> String {
    let figure = |figure: &Figure| {
        let (Figure { name, title, drawing }, tiles) = (figure, figure.tiles());
        format!(
            "<figure class=\"{}\">\n<figcaption><h3>{title}</h3>{} <span class=\"files\">\
             <a href=\"{name}.svg\">SVG</a> <a href=\"{name}.csv\">CSV</a></span></figcaption>\n\
             <div class=\"tiles\">\n{}</div>\n</figure>\n",
            if tiles.len() > 1 { "several" } else { "single" },
            escaped(&drawing.caption),
            tiles.concat()
        )
    };
    let all: String = figures.map(figure).collect();
    if all.is_empty() { all } else { format!("<div class=\"figures\">\n{all}</div>\n") }
}
