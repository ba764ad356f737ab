//! Text that is safe in SVG and HTML.

/// `text` with nothing left that could open a tag, end an attribute, or break an XML parser.
pub fn escaped(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => safe.push_str("&amp;"),
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '"' => safe.push_str("&quot;"),
            '\'' => safe.push_str("&#39;"),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => safe.push(' '),
            _ => safe.push(character),
        }
    }
    safe
}

/// Escapes `text`, and puts the subscripts of the paper's symbols between `open` and `close`.
fn with_subscripts(text: &str, [open, close]: [&str; 2]) -> String {
    const SYMBOLS: [&str; 8] = ["N_A", "N_B", "N_J", "v_A", "v_B", "v_0", "λ_g", "λ_p"];
    SYMBOLS.iter().fold(escaped(text), |text, symbol| {
        let (mut marked, mut rest) = (String::new(), text.as_str());
        while let Some((before, after)) = rest.split_once(symbol) {
            // A name such as MAIN_ARCH holds no symbol.
            let is_letter = |character: char| character.is_ascii_alphabetic();
            marked += before;
            match before.ends_with(is_letter) || after.starts_with(is_letter) {
                true => marked += symbol,
                false => marked += &(symbol.replace('_', open) + close),
            }
            rest = after;
        }
        marked + rest
    })
}

/// Escapes `text` for HTML, with the subscripts of the paper's symbols lowered.
pub fn html_text(text: &str) -> String {
    with_subscripts(text, ["<sub>", "</sub>"])
}

/// A `<text>` element at a place in pixels.
pub(crate) fn element([x, y]: [f64; 2], attributes: &str, text: &str) -> String {
    // Firefox ignores baseline-shift, so the line is moved down and, by an invisible space, back.
    let subscript =
        [r#"<tspan dy="3" font-size="10">"#, r#"</tspan><tspan dy="-3">&#8203;</tspan>"#];
    format!(
        "<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{}</text>\n",
        with_subscripts(text, subscript)
    )
}

/// An upper bound on the width of `text` in pixels, in the common sans-serif fonts.
pub(crate) fn width(text: &str) -> f64 {
    let of_character = |character: char| match character {
        '_' => -2.0,
        ' ' | '.' | ',' | ':' | '|' | '(' | ')' | 'i' | 'l' | 'f' | 't' | 'r' => 4.4,
        'A'..='Z' | 'm' | 'w' | '%' | '=' | '+' | '−' => 10.0,
        '\u{2e80}'.. => 13.0,
        _ => 7.5,
    };
    text.chars().map(of_character).sum()
}
