//! The colours and axis labels that figures share.

use pedway_chart::Colour;

// The colours are chosen to differ for colour-blind readers too.
pub(super) const BLUE: Colour = "#1b69b6";
/// Path A is blue in every picture that pedway draws.
pub(super) const PATH_COLOURS: [Colour; 2] = [BLUE, "#d1492e"];
pub(super) const ORANGE: Colour = "#e69500";
pub(crate) const GREEN: Colour = "#009469";
pub(super) const PURPLE: Colour = "#8452b3";

pub(super) const SPEED_LABEL: &str = "speed (m/s)";
pub(super) const LOCAL_LABEL: &str = "N_J (people on the same path)";
