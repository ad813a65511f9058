//! `cornu verify`.

use cornu::{OrderReport, Outcome};

use crate::failure::Failure;
use crate::input::Numbers;
use crate::output;
use crate::points::{self, Span};

const MOST_POINTS: u64 = 100_000;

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
    let common = &args.numbers.common;
    let (problem, model) = args.numbers.model()?;
    let spans = args.x.as_deref().map_or(Ok(vec![Span::around_resonance(&model, common.region)]), points::parse)?;
    if spans.iter().fold(0u64, |count, span| count.saturating_add(span.count)) > MOST_POINTS {
        return Err(Failure::new(format!("--x is over the limit of {MOST_POINTS} points for verify"), "use fewer"));
    }
    let x: Vec<f64> = spans.iter().flat_map(|span| span.points()).collect();
    let (least, greatest) =
        x.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(least, greatest), &x| (x.min(least), x.max(greatest)));

    let failed = output::with(common.output.as_deref(), |out| {
        let reports = model.verify(&common.options(), &x)?;
        writeln!(out, "# {problem}")?;
        writeln!(
            out,
            "# {}, {} points from {least:.4} to {greatest:.4}",
            common.describe(problem.equation()),
            x.len()
        )?;
        writeln!(out, "order  largest error   power  expected  verdict")?;
        for OrderReport { order, error, power, outcome, .. } in &reports {
            let verdict = match outcome {
                Outcome::Passed => "ok",
                Outcome::Rounding => "at rounding level",
                Outcome::DepthFloor => "at the floor of the outer solution's depth",
                Outcome::Strong => "FAILED: the resonance is strong",
                _ => "FAILED",
            };
            let power = power.map_or("-".to_owned(), |power| format!("{power:.2}"));
            writeln!(out, "{order:>5}  {error:>13.2e}  {power:>6}  {:>8}  {verdict}", order + 1)?;
        }
        Ok(reports.into_iter().find(|report| matches!(report.outcome, Outcome::Failed | Outcome::Strong)))
    })?;
    failed.map_or(Ok(()), |report| {
        Err(Failure::Message { text: format!("verification failed at order {}", report.order), status: 1 })
    })
}
