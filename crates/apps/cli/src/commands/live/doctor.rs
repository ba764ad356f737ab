use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use pedway_service::{
    Finding, Verdict, examine_cameras, examine_disk, examine_host, examine_library, stop_on_signals,
};

use super::source::Source;
use crate::output::print;

/// List the cameras, and check all that a run needs. With a site, also each camera's frames
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Where the dataset will go
    #[arg(long, value_name = "DIR", default_value = ".")]
    out: PathBuf,
    /// How long to read the cameras
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u64).range(1..=3600))]
    secs: u64,
    #[command(flatten)]
    source: Source,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let mut faults = 0;
        let mut report = |findings: Vec<Finding>| -> Result<bool> {
            findings.iter().try_for_each(print)?;
            let found = findings.iter().filter(|it| it.verdict() == Verdict::Fault).count();
            faults += found;
            Ok(found == 0)
        };
        self.source.site()?;
        report(examine_host())?;
        report(vec![examine_disk(&self.out)])?;
        let is_usb = self.source.is_usb();
        if !is_usb || report(examine_library(&self.source.vendor))? && self.source.has_site() {
            let (input, stop) = (self.source.open()?, stop_on_signals()?);
            report(examine_cameras(input, Duration::from_secs(self.secs), &stop)?)?;
        }
        ensure!(faults == 0, "faults found: {faults}");
        Ok(())
    }
}
