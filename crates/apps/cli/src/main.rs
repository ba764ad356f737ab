//! The `pedway` binary: arguments and printing. The work is done by the other crates.

mod commands;
mod output;
mod progress;
mod site_file;

use std::process::ExitCode;

use clap::Parser;

/// Overhead depth cameras to pedestrian trajectories and live route-choice figures.
#[derive(Parser)]
#[command(name = "pedway", version)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    #[cfg(feature = "zenoh")]
    #[allow(unsafe_code)]
    // SAFETY: no thread has been started yet.
    unsafe {
        pedway_service::use_one_link_thread();
    }
    let cli = Cli::parse();
    progress::start_logging();
    match cli.command.run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if output::reader_left(&error) => ExitCode::SUCCESS,
        Err(error) => match error.downcast::<clap::Error>() {
            Ok(usage) => usage.exit(),
            Err(error) => {
                eprintln!("error: {error:#}");
                ExitCode::FAILURE
            }
        },
    }
}
