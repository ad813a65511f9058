//! `cornu derive`.

use std::time::Instant;

use crate::{Document, Form, Format, Language, Options, OrderStats, Problem, limits};
use clap::ValueEnum;

use super::failure::{Failure, say, warn};
use super::input::{Common, no_effect};
use super::output;

const EXAMPLES: &str = r#"Examples:
  cornu derive "phi'' = 1 + lambda*cos(phi)" --order 4
  cornu derive "phi'' = 1 + a*cos(phi - p) + b*cos(2*phi - q)" --order 5 --standalone -o two.tex
  cornu derive "phi'' = 1 + lambda*cos(phi - psi)" --order 6 -o resonance.rs
  cornu derive "phi'' = 1 + sum(n, lambda[n]*cos(n*phi - psi[n]))" --form compact --order 8
  cornu derive "phi'' = 1 + lambda*cos(phi)" --only sigma --order 30
  cornu derive "omega' = 1 + kappa*cos(x*omega)" --region outer --depth 4
  cornu derive "phi'' = c + lambda*cos(phi - psi); E' = mu*cos(phi - theta)" --only jump --order 4
  cornu derive "phi'' = 1 + e*cos(phi)/(1 + e*cos(phi))" --small e --order 4"#;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum FormatChoice {
    Text,
    Latex,
    Wolfram,
    Rust,
    Python,
    C,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum FormChoice {
    /// Fresnel integrals, sines and cosines
    Paper,
    /// g and T, or f and F, with their definitions: the same for any modes
    Compact,
}

fn width(text: &str) -> Result<f64, String> {
    let units = [("pt", 1.0), ("in", 72.27), ("cm", 72.27 / 2.54), ("mm", 7.227 / 2.54), ("", 1.0)];
    let length =
        units.iter().find_map(|(unit, points)| Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * points));
    length
        .or((text == "column").then_some(Document::COLUMN))
        .ok_or("write it as in 246pt or 8.6cm, or column".to_owned())
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    common: Common,
    /// What to write [default: from the extension of -o, else text]
    #[arg(long)]
    format: Option<FormatChoice>,
    /// How the terms are written [default: paper]
    #[arg(long)]
    form: Option<FormChoice>,
    /// sigma, jump, or the names of definitions, such as rho_4,sigma_4
    #[arg(long, value_name = "WHAT", value_delimiter = ',')]
    only: Vec<String>,
    /// The width of LaTeX lines, such as 246pt or 8.6cm, or column for that of Physical Review
    #[arg(long, value_parser = width)]
    width: Option<f64>,
    /// Write a whole LaTeX document instead of a fragment for \input
    #[arg(long)]
    standalone: bool,
    /// Report the terms and the time of each order
    #[arg(long)]
    stats: bool,
    /// Also prove the formulas by a second, slower route; exit 1 if they differ
    #[arg(long)]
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
            Some("h") => FormatChoice::C,
            Some("wl") => FormatChoice::Wolfram,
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

/// The options, and the definitions to pick by name. A name's last number gives the order, unless one is asked for.
fn options<'a>(args: &'a Args, problem: &Problem) -> (Options, Vec<&'a str>) {
    let names: Vec<&str> = args.only.iter().map(|name| name.trim()).collect();
    let is_own = |name: &&&str| !problem.columns().iter().any(|column| name.ends_with(&format!("_{column}")));
    let order =
        names.iter().filter(is_own).filter_map(|name| name.rsplit_once('_')?.1.parse().ok()).fold(3, usize::max);
    let form = if args.form == Some(FormChoice::Compact) { Form::Compact } else { Form::Paper };
    let options = args.common.options_or(Options::order(order)).form(form).max_terms(args.max_terms);
    match names[..] {
        [] => (options, names),
        ["sigma"] => (options.only_sigma(), Vec::new()),
        ["jump"] => (options.only_jump(), Vec::new()),
        _ if names.iter().all(|name| name.starts_with("delta_") || name.starts_with("drift_")) => {
            (options.only_jump(), names)
        }
        _ if names.iter().all(|name| name.starts_with("sigma_")) => (options.only_sigma(), names),
        _ => (options, names),
    }
}

fn warn_of_idle_options(args: &Args, format: FormatChoice, is_code: bool) {
    let of_code = [
        ("--form", args.form.is_some()),
        ("--stats", args.stats),
        ("--max-terms", args.max_terms != limits::TERMS && args.only.is_empty()),
    ];
    of_code.iter().filter(|own| own.1 && is_code).for_each(|own| no_effect(own.0, "generated code"));
    args.width.filter(|_| format != FormatChoice::Latex).inspect(|_| no_effect("--width", "anything but LaTeX"));
    if args.only == ["jump"] || (args.only == ["sigma"] && !args.common.has_exact_shift()) {
        args.common.ignore_shift(&format!("--only {}", args.only[0]));
    }
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let (start, format, problem) = (Instant::now(), args.format()?, args.common.problem()?);
    let (options, names) = options(args, &problem);
    let (language, layout) = match format {
        FormatChoice::Text => (None, Format::Text),
        FormatChoice::Latex => (None, if args.standalone { Format::StandaloneLatex } else { Format::Latex }),
        FormatChoice::Wolfram => (None, Format::Wolfram),
        FormatChoice::Rust => (Some(Language::Rust), Format::Text),
        FormatChoice::Python => (Some(Language::Python), Format::Text),
        FormatChoice::C => (Some(Language::C), Format::Text),
    };
    if language.is_some() && !names.is_empty() {
        return Err(Failure::new("generated code has no definitions to pick", "leave out --only, or use --only jump"));
    }
    warn_of_idle_options(args, format, language.is_some());

    let (stats, warnings, coverage) = output::with(args.common.output.as_deref(), |out| {
        let solution = problem.solve(&options)?;
        let mut coverage = args.check.then(|| solution.check()).transpose()?;
        if let Some(language) = language {
            out.write_all(solution.generate(language)?.as_bytes())?;
            coverage.iter_mut().for_each(|own| {
                own.omitted
                    .insert(0, "the generated code, of which these are the formulas (verify tests its numbers)".into())
            });
            return Ok((Vec::new(), Vec::new(), coverage));
        }
        let mut document = solution.document()?;
        document = if names.is_empty() { document } else { document.only(&names)? };
        document = args.width.into_iter().try_fold(document, Document::with_width)?;
        // The process is about to end, and freeing what the parts shared would only delay that.
        let document = std::mem::ManuallyDrop::new(document);
        Ok((document.write(layout, out)?, document.warnings().to_vec(), coverage))
    })?;

    let said = problem.warnings();
    warnings.iter().filter(|warning| !said.contains(warning)).for_each(warn);
    let through = options.finite_order().map(|order| format!(" through order {order}")).unwrap_or_default();
    coverage.inspect(|coverage| say(format_args!("checked exactly{through}: {coverage}")));
    if args.stats && language.is_none() {
        say("order       terms    seconds");
        for OrderStats { order, terms, time, .. } in stats {
            say(format_args!("{order:>5} {terms:>11} {:>10.4}", time.as_secs_f64()));
        }
        say(format_args!("{:<17} {:>10.4}", "whole run", start.elapsed().as_secs_f64()));
    }
    Ok(())
}
