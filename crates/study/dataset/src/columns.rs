//! Which column holds what, as the user says it.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use crate::field::Field;

/// The columns that a user has named, as in `id=Pid,frame=Rstep,x=3,y=4`.
///
/// A column is given by its heading, or by its number from 1. What is not named here is found by
/// its usual name, among the other columns.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Columns(BTreeMap<Field, Choice>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Choice {
    Name(String),
    /// Counted from 0.
    Place(usize),
}

impl Columns {
    pub(crate) const NONE: &Self = &Self(BTreeMap::new());

    /// Whether no column is named.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn of(&self, field: Field) -> Option<&Choice> {
        self.0.get(&field)
    }

    /// Columns by their places from 0.
    pub(crate) fn at(places: &[(Field, usize)]) -> Self {
        Self(places.iter().map(|&(field, place)| (field, Choice::Place(place))).collect())
    }

    /// These columns, and those of `guess` that they leave open.
    pub(crate) fn or(&self, guess: &Self) -> Self {
        let open = guess.0.iter().filter(|(_, choice)| !self.takes(choice));
        Self(open.chain(&self.0).map(|(&field, choice)| (field, choice.clone())).collect())
    }

    fn takes(&self, column: &Choice) -> bool {
        self.0.values().any(|choice| choice == column)
    }
}

impl FromStr for Columns {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut columns = Self::default();
        for pair in text.split(',').map(str::trim).filter(|pair| !pair.is_empty()) {
            let (key, column) = pair.split_once('=').unwrap_or((pair, ""));
            let (key, column) = (key.trim().to_lowercase(), column.trim());
            let is_key = |names: &str| names.split('|').any(|name| name == key);
            let Some((field, _)) = Field::NAMED.into_iter().find(|(_, names)| is_key(names)) else {
                return Err(format!("{key:?} is not id, frame, time, x, y, height or route"));
            };
            let choice = match column.parse::<usize>() {
                Ok(0) => return Err("columns are counted from 1".to_owned()),
                Ok(number) => Choice::Place(number - 1),
                Err(_) if column.contains(char::is_alphanumeric) => Choice::Name(column.to_owned()),
                Err(_) => return Err(format!("give {key} a heading or a number, as in {key}=3")),
            };
            if columns.of(field).is_some() || columns.takes(&choice) {
                return Err(format!("{pair} names something twice; give each its own column"));
            }
            columns.0.insert(field, choice);
        }
        match columns.is_empty() {
            true => Err("name the columns, as in id=Pid,frame=2,x=3,y=4".to_owned()),
            false => Ok(columns),
        }
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => write!(f, "`{name}`"),
            Self::Place(place) => write!(f, "{}", place + 1),
        }
    }
}
