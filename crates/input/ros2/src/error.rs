use crate::Domain;

/// Why a topic gives no depth.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Ros2Error {
    /// One of ROS 2's environment variables has a value that cannot be followed.
    #[error("{name} is {value:?}; set it to {allowed}")]
    Variable {
        /// The variable.
        name: &'static str,
        /// What it holds.
        value: String,
        /// What it may hold.
        allowed: &'static str,
    },
    /// The DDS library refused a call.
    #[error("DDS cannot {doing}: {cause}")]
    Dds {
        /// The action that failed, such as "join the domain".
        doing: String,
        /// The library's own message.
        cause: String,
    },
    /// No node publishes the topic.
    #[error(
        "no node in {domain} publishes {topic} (depth topics: {}); start the camera's driver with \
         the same ROS_DOMAIN_ID, or give the camera its `topic` in the site file",
        list(depth_topics)
    )]
    NoTopic {
        /// The topic that was asked for.
        topic: String,
        /// Where it was looked for.
        domain: Domain,
        /// The depth topics that are published there.
        depth_topics: Vec<String>,
    },
    /// The topic carries something else than depth images.
    #[error(
        "{topic} carries {found}, not depth as a sensor_msgs/msg/Image in 16UC1, mono16 or 32FC1 \
         (depth topics: {}); give the camera another `topic` in the site file",
        list(depth_topics)
    )]
    NotDepth {
        /// The topic that was asked for.
        topic: String,
        /// The type of its messages, or the encoding of its images.
        found: String,
        /// The depth topics that are published.
        depth_topics: Vec<String>,
    },
    /// The topic is advertised, but nothing came.
    #[error(
        "{topic} is advertised, but no image came; check that its driver runs, that no firewall \
         drops UDP, and that net.core.rmem_max is larger than an image"
    )]
    NoImage {
        /// The topic that was asked for.
        topic: String,
    },
    /// Images came from a second publisher, which may have another lens and clock.
    #[error(
        "a second publisher sends on {topic}; unless its driver has just restarted, give each \
         camera's driver a namespace of its own"
    )]
    SecondPublisher {
        /// The topic that was asked for.
        topic: String,
    },
    /// A message cannot be read.
    #[error("{topic}: {cause}; check its driver")]
    BadMessage {
        /// The topic that it came on.
        topic: String,
        /// What is wrong with it.
        cause: String,
    },
}

impl Ros2Error {
    pub(crate) fn bad_message(topic: &str, cause: impl ToString) -> Self {
        Self::BadMessage { topic: topic.to_owned(), cause: cause.to_string() }
    }
}

fn list(topics: &[String]) -> String {
    if topics.is_empty() { "none".to_owned() } else { topics.join(", ") }
}
