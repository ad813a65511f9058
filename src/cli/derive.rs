//! `cornu derive`.

use std::time::Instant;

use crate::{Document, Form, Format, Language, Options, OrderStats, Problem, Shift, limits};

use super::failure::{Failure, say, warn};
use super::input::{Choices, Common, no_effect, one_of};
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

#[derive(Clone, Copy, PartialEq)]
enum Output {
    Formulas(Format),
    Code(Language),
}

const FORMS: Choices<Form> = &[
    ("paper", Form::Paper, Some("Fresnel integrals, sines and cosines")),
    ("compact", Form::Compact, Some("g and T, or f and F, with their definitions: the same for any modes")),
];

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
    #[arg(long, value_parser = ["text", "latex", "wolfram", "rust", "python", "c"])]
    format: Option<String>,
    /// How the terms are written [default: paper]
    #[arg(long, value_parser = one_of(FORMS))]
    form: Option<Form>,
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

/// The format that is asked for, or else the one that the file's extension stands for.
fn output(args: &Args) -> Result<Output, Failure> {
    let output = match (args.format.as_deref(), args.common.extension().as_deref()) {
        (Some("rust"), _) | (None, Some("rs")) => Output::Code(Language::Rust),
        (Some("python"), _) | (None, Some("py")) => Output::Code(Language::Python),
        (Some("c"), _) | (None, Some("h")) => Output::Code(Language::C),
        (Some("wolfram"), _) | (None, Some("wl")) => Output::Formulas(Format::Wolfram),
        (None, Some(other @ ("pdf" | "svg" | "png"))) => {
            let mend = "write a .tex with --standalone, and typeset that";
            return Err(Failure::new(format!("derive does not write .{other}"), mend));
        }
        (Some("latex") | None, _) if args.standalone => return Ok(Output::Formulas(Format::StandaloneLatex)),
        (Some("latex"), _) | (None, Some("tex")) => Output::Formulas(Format::Latex),
        _ => Output::Formulas(Format::Text),
    };
    if args.standalone {
        return Err(Failure::new("--standalone is for LaTeX", "leave it out, or use --format latex"));
    }
    Ok(output)
}

/// The options, and the definitions to pick by name. A name's last number gives the order, unless one is asked for.
fn options<'a>(args: &'a Args, problem: &Problem) -> (Options, Vec<&'a str>) {
    let names: Vec<&str> = args.only.iter().map(|name| name.trim()).collect();
    let is_own = |name: &&&str| !problem.columns().iter().any(|column| name.ends_with(&format!("_{column}")));
    let order =
        names.iter().filter(is_own).filter_map(|name| name.rsplit_once('_')?.1.parse().ok()).fold(3, usize::max);
    let options =
        args.common.options(Options::order(order)).form(args.form.unwrap_or_default()).max_terms(args.max_terms);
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

fn warn_of_idle_options(args: &Args, output: Output) {
    if let Output::Code(_) = output {
        args.form.inspect(|_| no_effect("--form", "generated code"));
        args.stats.then(|| no_effect("--stats", "generated code"));
        (args.max_terms != limits::TERMS && args.only.is_empty()).then(|| no_effect("--max-terms", "generated code"));
    }
    let is_latex = matches!(output, Output::Formulas(Format::Latex | Format::StandaloneLatex));
    args.width.filter(|_| !is_latex).inspect(|_| no_effect("--width", "anything but LaTeX"));
    if args.only == ["jump"] || (args.only == ["sigma"] && args.common.shift != Some(Shift::Exact)) {
        args.common.ignore_shift(&format!("--only {}", args.only[0]));
    }
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let (start, output, problem) = (Instant::now(), output(args)?, args.common.problem()?);
    let (options, names) = options(args, &problem);
    let is_code = matches!(output, Output::Code(_));
    if is_code && !names.is_empty() {
        return Err(Failure::new("generated code has no definitions to pick", "leave out --only, or use --only jump"));
    }
    warn_of_idle_options(args, output);

    let (stats, warnings, coverage) = output::with(args.common.output.as_deref(), |out| {
        let solution = problem.solve(&options)?;
        let mut coverage = args.check.then(|| solution.check()).transpose()?;
        let format = match output {
            Output::Formulas(format) => format,
            Output::Code(language) => {
                out.write_all(solution.generate(language)?.as_bytes())?;
                let code = "the generated code, of which these are the formulas (verify tests its numbers)";
                coverage.iter_mut().for_each(|own| own.omitted.insert(0, code.into()));
                return Ok((Vec::new(), Vec::new(), coverage));
            }
        };
        let mut document = solution.document()?;
        document = if names.is_empty() { document } else { document.only(&names)? };
        document = args.width.into_iter().try_fold(document, Document::with_width)?;
        // The process is about to end, and freeing what the parts shared would only delay that.
        let document = std::mem::ManuallyDrop::new(document);
        Ok((document.write(format, out)?, document.warnings().to_vec(), coverage))
    })?;

    let said = problem.warnings();
    warnings.iter().filter(|warning| !said.contains(warning)).for_each(warn);
    let through = options.finite_order().map(|order| format!(" through order {order}")).unwrap_or_default();
    coverage.inspect(|coverage| say(format_args!("checked exactly{through}: {coverage}")));
    if args.stats && !is_code {
        say("order       terms    seconds");
        for OrderStats { order, terms, time, .. } in stats {
            say(format_args!("{order:>5} {terms:>11} {:>10.4}", time.as_secs_f64()));
        }
        say(format_args!("{:<17} {:>10.4}", "whole run", start.elapsed().as_secs_f64()));
    }
    Ok(())
}
