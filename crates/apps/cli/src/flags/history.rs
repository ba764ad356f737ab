use std::path::PathBuf;

#[derive(clap::Args)]
pub(crate) struct HistoryFlag {
    /// Start predicting routes from what these teach: an earlier run's folder, or trajectories as
    /// `pedway convert` writes them. It may be repeated
    #[arg(long, value_name = "TRAJECTORIES")]
    pub(crate) learn_from: Vec<PathBuf>,
}
