//! Solves the model on its own thread, so that a live frame finds its crowd's size solved.

use crossbeam_channel::{Sender, bounded};
use pedway_model::SiteExpectations;

/// The thread ends once this is dropped.
pub(super) struct SolveAhead(Sender<Vec<usize>>);

impl SolveAhead {
    pub(super) fn start(expectations: SiteExpectations) -> Self {
        let (sender, crowds) = bounded::<Vec<usize>>(1);
        let solve = move || crowds.iter().for_each(|counts| expectations.solve_ahead(&counts));
        // Without the thread each size is solved when it is first met, with the same result.
        std::thread::Builder::new().name("model".to_owned()).spawn(solve).ok();
        let ahead = Self(sender);
        ahead.tell(&[]);
        ahead
    }

    /// Says how many are on each route now. It never waits.
    pub(super) fn tell(&self, counts: &[usize]) {
        self.0.try_send(counts.to_vec()).ok();
    }
}
