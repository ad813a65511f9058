//! The command line. Each command has a file; the work is the library's.

mod chart;
mod derive;
mod eval;
mod failure;
mod input;
mod output;
mod plot;
mod points;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use failure::Failure;

/// Long formulas are millions of small, short-lived nodes.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const EXAMPLES: &str = r#"Examples:
  cornu derive "phi'' = 1 + lambda*cos(phi)" --order 4
  cornu derive "omega' = 1 + kappa*cos(x*omega - chi)" --standalone -o omega.tex
  cornu derive "phi'' = 1 + sum(n, lambda[n]*cos(n*phi - psi[n]))" --order 6 -o resonance.py
  cornu eval "phi'' = 1 + lambda*cos(phi)" --set lambda=0.1 --x -20:20:401
  cornu verify "phi'' = 1 + 0.1*cos(phi)" --order 5
  cornu plot "phi'' = 1 + 0.1*cos(phi)" --show errors -o errors.svg

Exit status: 0 done, 1 a verification failed, 2 bad input or a limit."#;

/// Exact perturbation expansions for the passage of an inspiral through resonance
#[derive(Parser)]
#[command(version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Derive the solution, as text, LaTeX, or an evaluator in Rust or Python
    Derive(derive::Args),
    /// Print the solution's values as CSV
    Eval(eval::Args),
    /// Compare each order with a numerical integration
    Verify(verify::Args),
    /// Draw the solution, its terms, its errors or its shift, as SVG
    Plot(plot::Args),
}

/// An equation may start with a minus, so clap would take a mistyped option for one and blame what follows.
fn check_options(arguments: &[OsString]) -> Result<(), Failure> {
    let cli = Cli::command();
    let Some(command) = arguments.get(1).and_then(|name| cli.find_subcommand(name)) else { return Ok(()) };
    let known: Vec<&str> = command.get_arguments().filter_map(clap::Arg::get_long).chain(["help"]).collect();
    let given = arguments.iter().filter_map(|argument| argument.to_str()).take_while(|argument| *argument != "--");
    let mut names = given.filter_map(|argument| argument.strip_prefix("--")?.split('=').next());
    let is_word = |name: &str| name.chars().all(|c| c.is_ascii_alphabetic() || "-_".contains(c));
    names.find(|name| is_word(name) && !known.contains(name)).map_or(Ok(()), |name| {
        let nearest = known.iter().map(|own| (strsim::osa_distance(name, own), own)).min().filter(|best| best.0 <= 2);
        let mend = nearest.map_or("see --help".to_owned(), |(_, own)| format!("did you mean --{own}?"));
        Err(Failure::new(format!("--{name} is not an option of {}", command.get_name()), mend))
    })
}

fn main() -> ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().collect();
    let run = || {
        check_options(&arguments)?;
        match Cli::parse_from(&arguments).command {
            Command::Derive(args) => derive::run(&args),
            Command::Eval(args) => eval::run(&args),
            Command::Verify(args) => verify::run(&args),
            Command::Plot(args) => plot::run(&args),
        }
    };
    cornu::interruptible(run, || false).and_then(Result::err).map_or(ExitCode::SUCCESS, Failure::report)
}
