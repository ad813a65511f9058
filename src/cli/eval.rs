//! `cornu eval`.

use std::io::{self, IsTerminal};

use cornu::Equation;
use itertools::Itertools;

use crate::failure::{Failure, say};
use crate::input::Numbers;
use crate::{output, points};

const BLOCK: usize = 4096;

const EXAMPLES: &str = r#"Examples:
  cornu eval "phi'' = 1 + lambda*cos(phi - psi)" --set lambda=0.1 --set psi=pi/4 --x -20:20:401
  cornu eval "omega' = 1 + sum(n, kappa[n]*cos(n*x*omega - chi[n]))" --modes modes.csv --x 0,0.5,-2"#;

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
    let (common, spans) = (&args.numbers.common, points::parse(&args.x)?);
    let (problem, model) = args.numbers.model()?;
    if problem.equation() == Equation::Frequency && spans.iter().any(|span| span.leaves(&model, common.region)) {
        say(
            "warning: some x lie outside the region that was asked for, where its solution is far off; use --region auto",
        );
    }
    let (time, unknown, has_slope) = (problem.time(), problem.unknown(), problem.equation() == Equation::Phase);
    output::with(common.output.as_deref(), |out| {
        let evaluator = model.evaluator(&common.options())?;
        // The CSV has no room for this, and in a script it would only be noise.
        if io::stderr().is_terminal() {
            say(format_args!("order {}, {}", common.order, common.describe(problem.equation())));
        }
        writeln!(out, "{time},{unknown}{}", if has_slope { format!(",d{unknown}") } else { String::new() })?;
        let (mut values, mut slopes) = (vec![0.0; BLOCK], vec![0.0; BLOCK]);
        for block in &spans.iter().flat_map(|span| span.points()).chunks(BLOCK) {
            let x: Vec<f64> = block.collect();
            evaluator.values(&x, &mut values[..x.len()]);
            if has_slope {
                evaluator.derivatives(&x, &mut slopes[..x.len()]);
            }
            for ((x, value), slope) in x.iter().zip(&values).zip(&slopes) {
                if has_slope { writeln!(out, "{x:?},{value:?},{slope:?}")? } else { writeln!(out, "{x:?},{value:?}")? }
            }
        }
        Ok(())
    })
}
