use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use pedway_service::{
    Descriptions, Finding, Search, Verdict, examine_cameras, examine_devices, examine_disk,
    examine_host, examine_library, stop_on_signals,
};

use super::source::Source;
use crate::output::print;

/// List the cameras with their modes, lenses and sync, and check all that a run needs. With a site, also each camera's frames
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
        let site = self.source.site()?;
        report(examine_host())?;
        report(vec![examine_disk(&self.out)])?;
        let (cameras, wait) = (&self.source.cameras, Duration::from_secs(self.secs));
        // Those are in no library's list, so an empty one would be no fault.
        let is_all_on_ethernet =
            site.is_some_and(|site| site.cameras.iter().all(|it| it.address.is_some()));
        let has_library = !self.source.is_attached()
            || is_all_on_ethernet
            || report(examine_library(&cameras.vendor))?;
        if has_library && self.source.has_site() {
            let stop = stop_on_signals()?;
            let input = self.source.open(|survey, site| {
                let causes = survey.complete_lenses(site, wait, &stop);
                site.cameras.retain(|camera| !causes.contains_key(&camera.id));
                let silent: Descriptions =
                    causes.into_iter().map(|(id, it)| (id, Err(it))).collect();
                report(examine_devices(&silent))?;
                ensure!(!site.cameras.is_empty(), "no camera answers");
                Ok(())
            })?;
            report(examine_cameras(input, wait, &stop)?)?;
        } else if has_library {
            let mut search = Search::default();
            search.wait = wait;
            let found = cameras.find(&search)?;
            ensure!(
                !found.is_empty(),
                "no agent has connected; check its --connect and --credentials"
            );
            report(examine_devices(&found))?;
        }
        ensure!(faults == 0, "faults found: {faults}");
        Ok(())
    }
}
