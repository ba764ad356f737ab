//! `pedway edit`.

use std::io::Read;
use std::path::PathBuf;

use anyhow::Result;
use pedway_core::Site;
use pedway_service::{Input, Service, stop_on_signals};

use super::listen::Listen;
use crate::flags::Threads;

/// Draw a site's area, routes, lines and zones in a browser, over a recording that plays in a loop
#[derive(clap::Args)]
pub(crate) struct Args {
    /// A folder of images, or an MCAP, ROS bag or ONI recording
    recording: PathBuf,
    /// The site file to edit. Each save keeps the earlier version beside it
    #[arg(long, value_name = "FILE")]
    site: PathBuf,
    #[command(flatten)]
    listen: Listen,
    #[command(flatten)]
    threads: Threads,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let mut random = [0; 16];
        std::fs::File::open("/dev/urandom")?.read_exact(&mut random)?;
        let token = format!("{:032x}", u128::from_le_bytes(random));
        let (stop, port) = (stop_on_signals()?, self.listen.bind(Some(&token))?);
        let input = Input::recording(&self.recording, Some(Site::load(&self.site)?), true, 1.0)?;
        let out = tempfile::tempdir()?;
        let mut service = Service::start(input, out.path(), port)?;
        service.edit(&self.site);
        // The token is this command's result, and so is kept out of the log.
        crate::output::print(format_args!(
            "Edit at http://{}/edit#{token} until Ctrl-C",
            service.address()
        ))?;
        service.run(self.threads.count(), &stop)?;
        Ok(())
    }
}
