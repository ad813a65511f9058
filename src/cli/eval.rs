//! `cornu eval`.

use std::io::{self, IsTerminal};

use itertools::Itertools;

use super::failure::{Failure, say, warn};
use super::input::Numbers;
use super::{output, points};

const BLOCK: usize = 4096;

const EXAMPLES: &str = r#"Examples:
  cornu eval "phi'' = 1 + lambda*cos(phi - psi)" --set lambda=0.1 --set psi=pi/4 --x -20:20:401
  cornu eval "omega' = 1 + sum(n, kappa[n]*cos(n*x*omega - chi[n]))" --modes modes.csv --x 0,0.5,-2
  cornu eval "phi'' = 1 + 2*cos(phi); phi(-5) = 1; phi'(-5) = -6" --order all --x -10:1000:2001"#;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    numbers: Numbers,
    /// The points: a list such as 0,0.5,-2, or from:to:count such as -20:20:401
    #[arg(long, allow_hyphen_values = true, value_name = "POINTS")]
    x: String,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let (spans, (problem, model, options)) = (points::parse(&args.x, "--x")?, args.numbers.read()?);
    spans.iter().find_map(|span| model.range_warning(&options, span.from, span.to)).into_iter().for_each(warn);
    output::with(args.numbers.common.output.as_deref(), |out| {
        let evaluator = model.evaluator(&options)?;
        evaluator.warning().into_iter().for_each(warn);
        // The CSV has no room for this, and in a script it would only be noise.
        if io::stderr().is_terminal() {
            let order = options.finite_order().map(|order| format!("order {order}, ")).unwrap_or_default();
            say(format_args!("{order}{}", options.describe(model.rules(), model.has_drift())));
        }
        writeln!(out, "{},{}", problem.time(), problem.columns().join(","))?;
        let mut text = Vec::new();
        for block in &spans.iter().flat_map(|span| span.points()).chunks(BLOCK) {
            let x: Vec<f64> = block.collect();
            let columns = evaluator.states(&x);
            for (at, &x) in x.iter().enumerate() {
                output::row(&mut text, [x].into_iter().chain(columns.iter().map(|column| column[at])))?;
            }
            out.write_all(&text)?;
            text.clear();
        }
        Ok(())
    })
}
