//! The command line.

mod arguments;
mod experiments;
mod inspect;
mod parkings;
#[cfg(feature = "gui")]
mod window;

use std::process::ExitCode;

use arguments::{Cli, Task};
use clap::{CommandFactory, Parser};

use crate::{
    error::{Error, Result},
    files::write_stdout,
    terminal::{self, tell},
};

/// Runs the program on the arguments of the process.
pub fn main() -> ExitCode {
    terminal::watch_interrupts();
    let outcome = run(Cli::parse());
    terminal::obey_deferred_interrupt();
    let (error, status) = match outcome {
        Ok(()) | Err(Error::ClosedPipe) => return ExitCode::SUCCESS,
        Err(error @ Error::Input(_)) => (error, 2),
        Err(error) => (error, 1),
    };
    tell(format_args!("error: {error}"));
    ExitCode::from(status)
}

fn run(cli: Cli) -> Result<()> {
    match cli.command {
        Some(Task::Park(args)) => parkings::park(&args),
        Some(Task::Inspect(args)) => inspect::inspect(&args),
        Some(Task::Render(args)) => parkings::render(&args),
        Some(Task::Arrange(args)) => parkings::arrange(&args),
        Some(Task::Plate(args)) => parkings::plate(&args),
        Some(Task::Sweep(args)) => experiments::sweep(&args),
        Some(Task::Merge(args)) => experiments::merge(&args),
        Some(Task::Summary { file }) => experiments::summarise(&file),
        Some(Task::Plot(args)) => experiments::plot(&args),
        Some(Task::Hypersphere(args)) => experiments::hypersphere(&args),
        Some(Task::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "discpark", &mut script);
            write_stdout(|out| out.write_all(&script))
        }
        #[cfg(feature = "gui")]
        None => window::open(&cli.window),
        #[cfg(not(feature = "gui"))]
        None => Err(Error::System(
            "this build has no window (it lacks the `gui` feature); the subcommands in --help all work".into(),
        )),
    }
}
