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

use std::process::ExitCode;

use clap::{Parser, Subcommand};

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

fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Derive(args) => derive::run(&args),
        Command::Eval(args) => eval::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Plot(args) => plot::run(&args),
    };
    result.map_or_else(|failure| failure.report(), |()| ExitCode::SUCCESS)
}
