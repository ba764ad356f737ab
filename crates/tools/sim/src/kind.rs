//! The kinds of people that are rendered, and their shares of a crowd.

use std::fmt;
use std::str::FromStr;

use crate::rng::SeededRng;

/// What sets a person apart for a detector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Kind {
    /// An upright adult, with nothing in the way.
    Adult,
    /// A child from 1.0 to 1.45 m tall.
    Child,
    /// An adult from 1.4 to 1.58 m tall.
    Short,
    /// The head hangs well ahead of a rounded back.
    Stooping,
    /// A hood joins the head to the shoulders.
    Hood,
    /// A cap, a brimmed hat or a bobble hat.
    Hat,
    /// A pack up to about the shoulders.
    Backpack,
    /// A pack that rises as high as the head, and may be as round.
    TallPack,
    /// One or both hands at or above the head.
    RaisedArm,
    /// Looks down at a phone, or holds it to an ear.
    Phone,
    /// Has an arm round a neighbour, and leans towards them.
    Embrace,
    /// Carries a child. The two are one walker, at the child's head.
    ChildOnShoulders,
    /// The head is hidden under an open umbrella.
    Umbrella,
    /// Pushes a pram, which is not a person.
    Pram,
    /// Rides a bicycle.
    Cyclist,
    /// Much or all of the head returns no depth.
    DarkHair,
}

/// Each kind with its name, and its share of an everyday crowd in percent.
const KINDS: [(Kind, &str, f64); 16] = [
    (Kind::Adult, "adult", 48.0),
    (Kind::Child, "child", 5.0),
    (Kind::Short, "short", 5.0),
    (Kind::Stooping, "stooping", 3.0),
    (Kind::Hood, "hood", 6.0),
    (Kind::Hat, "hat", 6.0),
    (Kind::Backpack, "backpack", 7.5),
    (Kind::TallPack, "tall-pack", 0.5),
    (Kind::RaisedArm, "raised-arm", 2.0),
    (Kind::Phone, "phone", 6.0),
    (Kind::Embrace, "embrace", 2.0),
    (Kind::ChildOnShoulders, "child-on-shoulders", 0.5),
    (Kind::Umbrella, "umbrella", 0.5),
    (Kind::Pram, "pram", 1.0),
    (Kind::Cyclist, "cyclist", 1.0),
    (Kind::DarkHair, "dark-hair", 6.0),
];

/// The share of each [`Kind`] in a crowd. The default is an everyday mix of all kinds.
#[derive(Clone, Copy, Debug, Default)]
pub struct KindMix {
    featured: Option<(Kind, f64)>,
}

impl KindMix {
    /// `share` of the people are of `kind`, or of the groups if it [needs room](Kind::needs_room).
    /// The rest are the everyday mix.
    pub fn featuring(kind: Kind, share: f64) -> Self {
        Self { featured: Some((kind, share)) }
    }

    /// Draws a kind. Each everyday share is multiplied by `weight`, and no kind of weight 0 is
    /// drawn.
    pub(crate) fn sample(self, rng: &mut SeededRng, weight: impl Fn(Kind) -> f64) -> Kind {
        if let Some((kind, _)) =
            self.featured.filter(|&(kind, share)| weight(kind) > 0.0 && rng.chance(share))
        {
            return kind;
        }
        let shares = KINDS.iter().map(|&(kind, _, share)| (kind, share * weight(kind)));
        rng.weighted(shares).unwrap_or(Kind::Adult)
    }
}

impl Kind {
    /// Whether the neighbours must make room, which people in a recorded crowd cannot do.
    pub fn needs_room(self) -> bool {
        matches!(self, Self::TallPack | Self::Embrace | Self::Umbrella | Self::Pram | Self::Cyclist)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(KINDS[*self as usize].1)
    }
}

impl FromStr for Kind {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        look_up(name, KINDS.iter().map(|&(kind, name, _)| (kind, name)))
    }
}

/// A name is no [`Kind`] or [`SensorType`](crate::SensorType). The message lists the choices.
#[derive(Debug, thiserror::Error)]
#[error("choose from {choices}")]
pub struct UnknownName {
    choices: String,
}

pub(crate) fn look_up<T>(
    wanted: &str,
    named: impl Iterator<Item = (T, &'static str)> + Clone,
) -> Result<T, UnknownName> {
    let found = named.clone().find(|(_, name)| *name == wanted).map(|(value, _)| value);
    found.ok_or_else(|| UnknownName {
        choices: named.map(|(_, name)| name).collect::<Vec<_>>().join(", "),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_parses_from_the_name_that_it_prints() {
        for (kind, ..) in KINDS {
            assert_eq!(kind.to_string().parse::<Kind>().unwrap(), kind);
        }
    }
}
