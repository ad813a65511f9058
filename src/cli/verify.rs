//! `cornu verify`.

use std::fmt::Write;

use crate::OrderReport;

use super::failure::Failure;
use super::input::Numbers;
use super::output;
use super::points::{self, Spaced};

const MOST_POINTS: u64 = 100_000;

/// Characters of the equation that the report repeats.
const LONGEST_ECHO: usize = 400;

const EXAMPLES: &str = r#"Examples:
  cornu verify "phi'' = 1 + lambda*cos(phi)" --set lambda=0.1 --order 6
  cornu verify "omega' = 1 + 0.08*cos(x*omega) + 0.02*sin(2*x*omega)" --x -30:30:2001"#;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    numbers: Numbers,
    /// The points to compare at, as for eval [default: -10:10:801, in the standard equation's time]
    #[arg(long, allow_hyphen_values = true, value_name = "POINTS")]
    x: Option<String>,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let (common, (problem, model, options)) = (&args.numbers.common, args.numbers.read()?);
    let (from, to) = model.range(&options);
    let spans = args.x.as_deref().map_or(Ok(vec![Spaced { from, to, count: 801 }]), |x| points::parse(x, "--x"))?;
    if spans.iter().fold(0u64, |count, span| count.saturating_add(span.count)) > MOST_POINTS {
        return Err(Failure::new(format!("--x is over the limit of {MOST_POINTS} points for verify"), "use fewer"));
    }
    let x: Vec<f64> = spans.iter().flat_map(|span| span.points()).collect();
    let (least, greatest) = crate::plot::extremes(x.iter().copied());

    // With drift, the solution is from the turning point and the jumps are from the far past.
    let (has_drift, is_incoming, mut failure) = (model.has_drift(), common.incoming.is_some(), None);
    let written = output::with(common.output.as_deref(), |out| {
        let equation = problem.to_string();
        let shown: String = equation.chars().take(LONGEST_ECHO).collect();
        let mut text = format!("# {shown}{}\n", if shown == equation { "" } else { " ..." });
        if problem.is_cut() {
            text += "# These are its leading terms. It is integrated whole, as it was typed.\n";
        }
        let mut table = |heading: &str, reports: Vec<OrderReport>| {
            _ = writeln!(text, "# {heading}\norder  largest error   power  expected  verdict");
            for OrderReport { order, error, power, outcome, .. } in reports {
                let name = if order == 0 { "all".to_owned() } else { order.to_string() };
                let expected = if order == 0 { "-".to_owned() } else { (order + 1).to_string() };
                let power = power.map_or("-".to_owned(), |power| format!("{power:.2}"));
                _ = writeln!(text, "{name:>5}  {error:>13.2e}  {power:>6}  {expected:>8}  {outcome}");
                let verdict = if outcome == crate::Outcome::Inconclusive { "was inconclusive" } else { "failed" };
                if !outcome.is_success() {
                    failure.get_or_insert(format!("verification {verdict} at order {name}"));
                }
            }
        };
        if !(has_drift && is_incoming) {
            let choices = options.describe(model.rules(), has_drift);
            let heading = format!("{choices}, {} points from {least:.4} to {greatest:.4}", x.len());
            table(&heading, model.verify(&options, &x)?);
        }
        if has_drift && is_incoming {
            let heading = "the jumps, with the terms scaled down if the drift is too large to integrate across";
            table(heading, model.verify_jumps(&options)?);
        } else if !has_drift && (!model.is_papers() || options.finite_order().is_none()) {
            table("the jumps, at the solution's own incoming phase", model.verify_jumps(&options)?);
        }
        Ok(out.write_all(text.as_bytes())?)
    });
    match (written, failure) {
        (Ok(()) | Err(Failure::ClosedPipe), Some(text)) => Err(Failure::Message(text, 1)),
        (written, _) => written,
    }
}
