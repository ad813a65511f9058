//! The command line. Each command has a file; the work is the library's.

mod derive;
mod eval;
mod failure;
mod input;
mod jump;
mod output;
mod plot;
mod points;
mod verify;

use std::ffi::OsString;

use clap::{CommandFactory, Parser, Subcommand};
use failure::Failure;

const EXAMPLES: &str = r#"Examples:
  cornu derive "phi'' = 1 + lambda*cos(phi)" --order 4
  cornu derive "omega' = 1 + kappa*cos(x*omega - chi)" --standalone -o omega.tex
  cornu derive "phi'' = 1 + sum(n, lambda[n]*cos(n*phi - psi[n]))" --order 6 -o resonance.py
  cornu eval "phi'' = 1 + lambda*cos(phi)" --set lambda=0.1 --x -20:20:401
  cornu jump "phi'' = 1 + 0.1*cos(phi); E' = 0.02*cos(phi - 0.4)" --incoming 0:6.28:100
  cornu verify "phi'' = 1 + 0.1*cos(phi)" --order 5
  cornu plot "phi'' = 1 + 0.1*cos(phi)" --show errors -o errors.svg

Exit status: 0 done, 1 a verification failed, 2 bad input or a limit."#;

/// Exact perturbation expansions for the passage of an inspiral through resonance
#[derive(Parser)]
#[command(name = "cornu", bin_name = "cornu", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Derive the solution, as text, LaTeX or Mathematica, or as code in Rust, Python or C
    Derive(derive::Args),
    /// Print the solution's values as CSV
    Eval(eval::Args),
    /// Print the jumps across the resonance as CSV
    Jump(jump::Args),
    /// Compare each order with a numerical integration
    Verify(verify::Args),
    /// Draw the solution, its terms, its errors, its shift or its jumps, as SVG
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

/// Runs the command line, whose first argument is the program's name, and gives its exit status.
pub fn run(arguments: &[OsString]) -> u8 {
    let run = || {
        check_options(arguments)?;
        match Cli::try_parse_from(arguments).map_err(Failure::Usage)?.command {
            Command::Derive(args) => derive::run(&args),
            Command::Eval(args) => eval::run(&args),
            Command::Jump(args) => jump::run(&args),
            Command::Verify(args) => verify::run(&args),
            Command::Plot(args) => plot::run(&args),
        }
    };
    crate::interruptible(run, || false).and_then(Result::err).map_or(0, Failure::report)
}
