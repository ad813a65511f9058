//! `cornu derive`.

use std::time::Instant;

use clap::ValueEnum;
use cornu::{Form, Format, Language, OrderStats, limits};

use crate::failure::{Failure, say};
use crate::input::Common;
use crate::output;

const EXAMPLES: &str = r#"Examples:
  cornu derive "phi'' = 1 + lambda*cos(phi)" --order 4
  cornu derive "phi'' = 1 + a*cos(phi - p) + b*cos(2*phi - q)" --order 5 --standalone -o two.tex
  cornu derive "phi'' = 1 + lambda*cos(phi - psi)" --order 6 -o resonance.rs
  cornu derive "phi'' = 1 + sum(n, lambda[n]*cos(n*phi - psi[n]))" --form compact --order 8
  cornu derive "phi'' = 1 + lambda*cos(phi)" --only sigma --order 30
  cornu derive "omega' = 1 + kappa*cos(x*omega)" --region outer --depth 4"#;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum FormatChoice {
    Text,
    Latex,
    Rust,
    Python,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum FormChoice {
    /// Fresnel integrals, sines and cosines
    Paper,
    /// g and T, or f and F, with their definitions: the same for any modes
    Compact,
}

#[derive(Clone, Copy, ValueEnum)]
enum Only {
    Sigma,
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    common: Common,
    /// What to write [default: from the extension of -o, else text]
    #[arg(long)]
    format: Option<FormatChoice>,
    /// How the terms are written in text and LaTeX
    #[arg(long, default_value = "paper")]
    form: FormChoice,
    /// Phase equation: derive the shift alone
    #[arg(long)]
    only: Option<Only>,
    /// Write a whole LaTeX document instead of a fragment for \input
    #[arg(long)]
    standalone: bool,
    /// Report the terms and the time of each order
    #[arg(long)]
    stats: bool,
    /// Also prove the formulas by a second, slower route; exit 1 if they differ
    #[arg(long, conflicts_with = "only")]
    check: bool,
    /// Refuse a result that is estimated to have more terms than this
    #[arg(long, default_value_t = limits::TERMS, value_name = "COUNT")]
    max_terms: u64,
}

impl Args {
    fn format(&self) -> Result<FormatChoice, Failure> {
        let format = self.format.unwrap_or(match self.common.extension().as_deref() {
            Some("rs") => FormatChoice::Rust,
            Some("py") => FormatChoice::Python,
            Some("tex") => FormatChoice::Latex,
            Some(other @ ("pdf" | "svg" | "png")) if self.format.is_none() => {
                return Err(Failure::new(
                    format!("derive does not write .{other}"),
                    "write a .tex with --standalone, and typeset that",
                ));
            }
            _ if self.standalone => FormatChoice::Latex,
            _ => FormatChoice::Text,
        });
        if self.standalone && format != FormatChoice::Latex {
            return Err(Failure::new("--standalone is for LaTeX", "leave it out, or use --format latex"));
        }
        Ok(format)
    }
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let (start, format, problem) = (Instant::now(), args.format()?, args.common.problem()?);
    let form = if args.form == FormChoice::Compact { Form::Compact } else { Form::Paper };
    let options = args.common.options().form(form).max_terms(args.max_terms);
    let options = if args.only.is_some() { options.only_sigma() } else { options };

    let (stats, warnings) = output::with(args.common.output.as_deref(), |out| {
        if args.check {
            problem.check(args.common.order)?;
        }
        let format = match format {
            FormatChoice::Text => Format::Text,
            FormatChoice::Latex if args.standalone => Format::StandaloneLatex,
            FormatChoice::Latex => Format::Latex,
            FormatChoice::Rust | FormatChoice::Python => {
                let language = if format == FormatChoice::Rust { Language::Rust } else { Language::Python };
                out.write_all(problem.generate(language, &options)?.as_bytes())?;
                return Ok((Vec::new(), Vec::new()));
            }
        };
        let document = problem.derive(&options)?;
        Ok((document.write(format, out)?, document.warnings().to_vec()))
    })?;

    warnings.iter().for_each(|warning| say(format_args!("warning: {warning}")));
    if args.check {
        say(format_args!("checked exactly through order {}", args.common.order));
    }
    if args.stats {
        say("order       terms    seconds");
        for OrderStats { order, terms, time, .. } in stats {
            say(format_args!("{order:>5} {terms:>11} {:>10.4}", time.as_secs_f64()));
        }
        say(format_args!("{:<17} {:>10.4}", "whole run", start.elapsed().as_secs_f64()));
    }
    Ok(())
}
