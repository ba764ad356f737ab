//! The `pedway` binary: arguments and printing. The work is done by the other crates.

mod commands;
mod flags;
mod logging;
mod output;
mod progress;
mod site_file;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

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

fn main() -> ExitCode {
    pedway_service::isolate_cameras();
    #[cfg(feature = "zenoh")]
    #[allow(unsafe_code)]
    // SAFETY: no thread has been started yet.
    unsafe {
        pedway_service::use_one_link_thread();
    }
    let cli = Cli::parse();
    logging::start(cli.verbose);
    match cli.command.run(Cli::command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if output::reader_left(&error) => ExitCode::SUCCESS,
        Err(error) => match error.downcast::<clap::Error>() {
            Ok(usage) => usage.exit(),
            Err(error) => {
                output::report(&error);
                ExitCode::FAILURE
            }
        },
    }
}
