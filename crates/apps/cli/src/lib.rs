//! The `pedway` command: arguments and printing. The work is done by the other crates.

mod commands;
mod flags;
mod logging;
mod output;
mod progress;

use std::ffi::OsString;

use clap::{CommandFactory, Parser};
use pedway_jobs::JobError;

/// Overhead depth cameras to pedestrian trajectories and live route-choice figures.
#[derive(Parser)]
#[command(name = "pedway", version)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    /// Log what each stage does; twice for more. RUST_LOG sets levels by crate
    #[arg(short, long, global = true, action = clap::ArgAction::Count, help_heading = "Logging")]
    verbose: u8,
}

/// Does what `arguments` ask, of which the first is the program's name, and gives the exit status.
///
/// It is all that a process may do. `own_arguments` bring a copy of the process here again, and are
/// empty for a program that always comes here.
#[doc(hidden)]
pub fn main(own_arguments: Vec<OsString>, arguments: impl IntoIterator<Item = OsString>) -> u8 {
    pedway_service::isolate_cameras_with(own_arguments);
    let cli = Cli::parse_from(arguments);
    logging::start(cli.verbose);
    let Err(mut error) = cli.command.run(Cli::command) else { return 0 };
    if output::reader_left(&error) {
        return 0;
    }
    if let Some(JobError::Usage(message)) = error.downcast_ref() {
        error = output::usage_error(message);
    }
    if let Some(usage) = error.downcast_ref::<clap::Error>() {
        usage.exit();
    }
    output::report(&error);
    1
}
