//! `cornu jump`.

use itertools::Itertools;

use super::failure::{Failure, warn};
use super::input::Numbers;
use super::{output, points};
use crate::Options;

const EXAMPLES: &str = r#"Examples:
  cornu jump "phi'' = 1e-9 + 2e-11*cos(phi); E' = 3e-12*cos(phi - 0.4)" --incoming 0:6.28:100
  cornu jump "phi'' = 1 + 2*cos(phi); phi(-5) = 1; phi'(-5) = -6"
  cornu jump "phi'' = 1 + 0.01*x + 0.1*cos(phi)" --incoming 0.5 --budget"#;

const ORDER: &str = "The order, or `all` for the nonlinear equation itself [default: all, or 3 with drift or --budget]";
const INCOMING: &str = "The incoming phases, such as 0,0.5 or 0:6.28:100 [default: that of the system's own start]";

/// The help that the commands share, as it holds for the jumps. Options without a use here are still read.
fn own_help(option: clap::Arg) -> clap::Arg {
    match option.get_id().as_str() {
        "order" => option.help(ORDER),
        "incoming" => option.help(INCOMING),
        "shift" | "region" | "depth" => option.hide(true),
        _ => option,
    }
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_args = own_help)]
pub struct Args {
    #[command(flatten)]
    numbers: Numbers,
    /// Split each jump by its order in the modes and in the drift
    #[arg(long)]
    budget: bool,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let common = &args.numbers.common;
    let is_symbolic = |text: &&str| {
        text.parse::<crate::Expr>().is_ok_and(|own| !own.free_symbols().is_empty()) && text.parse::<f64>().is_err()
    };
    let phases = common
        .incoming
        .as_deref()
        .filter(|text| !is_symbolic(text))
        .map(|text| points::parse(text, "--incoming"))
        .transpose()?;
    let problem = common.problem_from(phases.as_ref().map(|_| "0").or(common.incoming.as_deref()))?;
    let model = args.numbers.model_of(&problem)?;
    let options =
        common.options(if model.has_drift() || args.budget { Options::order(3) } else { Options::all_orders() });
    common.ignore_shift("the jumps");
    let crossing = model.crossing(&options)?;
    args.numbers.warn_of_size(&model, &options);
    let (time, own) = crossing.arrival()?;
    args.budget.then(|| crossing.budget(own)).transpose()?;
    let phases = phases.unwrap_or(vec![points::Spaced { from: own, to: own, count: 1 }]);

    output::with(common.output.as_deref(), |out| {
        let jumps = problem.columns().iter().map(|name| format!("delta_{name}")).join(",");
        writeln!(
            out,
            "{}{},{},{jumps}",
            if args.budget { "modes,drift," } else { "" },
            problem.time(),
            problem.unknown()
        )?;
        let mut has_warned = false;
        for phase in phases.iter().flat_map(|span| span.points()) {
            if args.budget {
                for (modes, drift, changes) in crossing.budget(phase)? {
                    write!(out, "{modes},{drift},")?;
                    output::row(out, [time, phase].into_iter().chain(changes))?;
                }
                continue;
            }
            let jump = crossing.jump(phase);
            if let Some(warning) = jump.warning.filter(|_| !std::mem::replace(&mut has_warned, true)) {
                warn(format_args!("at the phase {phase}, and perhaps at later ones, {warning}"));
            }
            output::row(out, [time, phase].into_iter().chain(jump.changes))?;
        }
        Ok(())
    })
}
