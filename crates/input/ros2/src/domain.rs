//! Where ROS 2's environment variables say that nodes are to be found.

use std::fmt;

use crate::Ros2Error;

/// The UDP ports of any higher domain would lie above 65535.
const MAX_ID: u16 = 232;

/// A DDS domain, and how far discovery reaches in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Domain {
    pub(crate) id: u16,
    pub(crate) is_localhost_only: bool,
}

impl Domain {
    /// Reads `ROS_DOMAIN_ID`, `ROS_LOCALHOST_ONLY` and `ROS_AUTOMATIC_DISCOVERY_RANGE`. Fails on a
    /// value that ROS does not define, since a guess could reach further than was meant.
    pub fn from_env() -> Result<Self, Ros2Error> {
        Self::from_variables(|name| Some(std::env::var_os(name)?.to_string_lossy().into_owned()))
    }

    fn from_variables(get: impl Fn(&str) -> Option<String>) -> Result<Self, Ros2Error> {
        const ID: &str = "ROS_DOMAIN_ID";
        const LOCALHOST_ONLY: &str = "ROS_LOCALHOST_ONLY";
        const RANGE: &str = "ROS_AUTOMATIC_DISCOVERY_RANGE";
        let value = |name| get(name).unwrap_or_default().trim().to_owned();
        let refuse = |name, allowed| Ros2Error::Variable { name, value: value(name), allowed };

        let id = match value(ID).as_str() {
            "" => Some(0),
            text => text.parse().ok().filter(|&id| id <= MAX_ID),
        };
        let id = id.ok_or_else(|| refuse(ID, "the drivers' domain, from 0 to 232"))?;
        // As in ROS, the older variable prevails when it is on.
        let is_localhost_only = match (value(LOCALHOST_ONLY).as_str(), value(RANGE).as_str()) {
            ("1", _) | ("" | "0", "LOCALHOST") => true,
            ("" | "0", "" | "SUBNET" | "SYSTEM_DEFAULT") => false,
            ("" | "0", _) => return Err(refuse(RANGE, "LOCALHOST or SUBNET")),
            _ => return Err(refuse(LOCALHOST_ONLY, "1 or 0")),
        };
        Ok(Self { id, is_localhost_only })
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let range = if self.is_localhost_only { " on this machine" } else { "" };
        write!(f, "ROS 2 domain {}{range}", self.id)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn domain(variables: &str) -> Result<(u16, bool), String> {
        let get = |name: &str| {
            let mut pairs = variables.split(' ').filter_map(|pair| pair.split_once('='));
            pairs.find(|pair| pair.0 == name).map(|pair| pair.1.to_owned())
        };
        let domain = Domain::from_variables(get).map_err(|error| error.to_string())?;
        Ok((domain.id, domain.is_localhost_only))
    }

    #[test]
    fn either_variable_keeps_discovery_on_this_machine() {
        for (variables, expected) in [
            ("", (0, false)),
            ("ROS_DOMAIN_ID= ROS_LOCALHOST_ONLY=0", (0, false)),
            ("ROS_DOMAIN_ID=232 ROS_AUTOMATIC_DISCOVERY_RANGE=SUBNET", (232, false)),
            ("ROS_LOCALHOST_ONLY=1 ROS_AUTOMATIC_DISCOVERY_RANGE=SUBNET", (0, true)),
            ("ROS_LOCALHOST_ONLY=0 ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST", (0, true)),
        ] {
            assert_eq!(domain(variables), Ok(expected), "{variables}");
        }
    }

    #[test]
    fn a_value_that_cannot_be_followed_is_refused_by_name() {
        for (name, value) in [
            ("ROS_DOMAIN_ID", "233"),
            ("ROS_DOMAIN_ID", "-1"),
            ("ROS_LOCALHOST_ONLY", "true"),
            ("ROS_AUTOMATIC_DISCOVERY_RANGE", "OFF"),
            ("ROS_AUTOMATIC_DISCOVERY_RANGE", "local"),
        ] {
            let error = domain(&format!("{name}={value}")).unwrap_err();
            assert!(error.starts_with(&format!("{name} is {value:?}; set it to")), "{error}");
        }
    }
}
