/// How far a job has come with its present step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    /// The step, such as `replaying`.
    pub doing: &'static str,
    /// What is counted, or `None` for a step that has nothing to count.
    pub unit: Option<&'static str>,
    /// How many are done.
    pub done: u64,
    /// About how many there are, if that is known.
    pub total: Option<u64>,
}

/// Is told of a job's progress.
pub type OnProgress<'a> = &'a mut dyn FnMut(Progress);

impl Progress {
    pub(crate) const FITTING: Self = Self { doing: "fitting", unit: None, done: 0, total: None };

    /// Of reading trajectories.
    pub fn rows(done: u64) -> Self {
        Self { doing: "reading rows", unit: Some("rows"), done, total: None }
    }

    pub(crate) fn frames(doing: &'static str, done: u64, total: Option<u64>) -> Self {
        Self { doing, unit: Some("frames"), done, total }
    }
}
