//! `cornu plot`.

use super::failure::Failure;
use super::input::{Numbers, no_effect};
use super::{output, points};
use crate::Show;

/// A plot has no more points than this, so no more need be made.
const MOST_POINTS: u64 = 60_000;

const EXAMPLES: &str = r#"Examples:
  cornu plot "phi'' = 1 + 0.1*cos(phi)" -o solution.svg
  cornu plot "omega' = 1 + kappa*cos(x*omega)" --set kappa=0.1 --show errors --order 5 -o errors.svg
  cornu plot "phi'' = 1 + 0.4*cos(phi); E' = cos(phi - 1)" --show jump -o jump.svg"#;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    numbers: Numbers,
    /// What to draw
    #[arg(long, default_value = "solution")]
    show: Show,
    /// The range, as for eval; more points are taken if the chirp needs them [default: -10 to 10]
    #[arg(long, allow_hyphen_values = true, value_name = "POINTS")]
    x: Option<String>,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let common = &args.numbers.common;
    if let Some(extension) = common.extension().filter(|extension| extension != "svg") {
        return Err(Failure::new(format!("plots are SVG, not .{extension}"), "name the file as in -o plot.svg"));
    }
    let (problem, model, options) = args.numbers.read()?;
    if !matches!(args.show, Show::Solution | Show::Errors) {
        common.ignore_shift("this picture");
        common.ignore_region("this picture");
        args.x.as_ref().filter(|_| args.show != Show::Terms).inspect(|_| no_effect("--x", "this picture"));
        common.incoming.as_ref().inspect(|_| no_effect("--incoming", "this picture"));
    }
    let spans = args.x.as_deref().map_or(Ok(Vec::new()), |x| points::parse(x, "--x"))?;
    let x = spans.iter().flat_map(|span| points::Spaced { count: span.count.clamp(2, MOST_POINTS), ..*span }.points());
    let x: Vec<f64> = x.collect();
    output::with(common.output.as_deref(), |out| {
        Ok(out.write_all(crate::plot(&problem, &model, &options, args.show, &x)?.as_bytes())?)
    })
}
