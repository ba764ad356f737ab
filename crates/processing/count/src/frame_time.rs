use pedway_core::Timestamp;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A frame's number and time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct FrameTime {
    /// The frame's number.
    pub frame: u64,
    /// When the frame was taken.
    #[serde(rename = "micros", serialize_with = "to_micros", deserialize_with = "from_micros")]
    pub time: Timestamp,
}

/// A [`Timestamp`] by itself is serialized as text, and journals hold a number.
fn to_micros<S: Serializer>(time: &Timestamp, serializer: S) -> Result<S::Ok, S::Error> {
    time.micros().serialize(serializer)
}

fn from_micros<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Timestamp, D::Error> {
    i64::deserialize(deserializer).map(Timestamp::from_micros)
}
