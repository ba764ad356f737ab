//! What a figure is made from and of.

use pedway_chart::{Chart, Colour, Layout, Panel};
use pedway_core::Site;
use pedway_table::Csv;

use crate::Summary;
use crate::tally::Tally;
use crate::words::Clock;

/// These differ for colour-blind readers too.
pub(super) const COLOURS: [Colour; 7] =
    ["#1b69b6", "#d1492e", "#009469", "#56b4e9", "#cc79a7", "#7a5230", "#b8b820"];

/// Forward and backward have colours of their own, as they share a legend with the routes.
pub(super) const DIRECTIONS: [(&str, Colour); 2] =
    [("forward", "#8452b3"), ("backward", "#e69500")];

/// A figure draws no more panels than this, though its CSV has everything.
const MAX_PANELS: usize = 12;

/// The characters of a name that fit in a panel's title.
pub(super) const TITLE_CHARS: usize = 36;

/// Everything that has been measured.
pub(crate) struct Data<'a> {
    pub(crate) site: &'a Site,
    /// Whether the zones are the user's, and not the one that stands in for them.
    pub(crate) has_zones: bool,
    pub(crate) clock: &'a Clock,
    pub(crate) tally: &'a Tally,
    pub(crate) summary: &'a Summary,
}

pub(crate) struct Drawing {
    pub(crate) caption: String,
    pub(super) layout: Layout,
    pub(super) panels: Vec<Panel>,
    csv: Csv,
}

impl Drawing {
    pub(super) fn new(caption: impl Into<String>, mut panels: Vec<Panel>, csv: Csv) -> Self {
        let mut caption = caption.into();
        if panels.len() > MAX_PANELS {
            caption +=
                &format!(" Only {MAX_PANELS} of {} are drawn; the CSV has all.", panels.len());
            panels.truncate(MAX_PANELS);
        }
        Self { caption, layout: Layout::Tiles, panels, csv }
    }
}

pub(crate) struct Figure {
    pub(crate) name: &'static str,
    pub(crate) title: &'static str,
    pub(crate) drawing: Drawing,
}

impl Figure {
    /// An SVG of each panel, so that a page can arrange them to suit its width.
    pub(crate) fn tiles(&self) -> Vec<String> {
        let Drawing { layout, panels, .. } = &self.drawing;
        let tile =
            |panel: &Panel| Chart { layout: *layout, panels: vec![panel.clone()] }.svg(self.title);
        panels.iter().map(tile).collect()
    }

    /// The name and the content of its SVG and its CSV.
    pub(crate) fn into_files(self) -> [(String, String); 2] {
        let Drawing { layout, panels, csv, .. } = self.drawing;
        [("svg", Chart { layout, panels }.svg(self.title)), ("csv", csv.into_text())]
            .map(|(ending, content)| (format!("{}.{ending}", self.name), content))
    }
}
