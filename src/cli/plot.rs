//! `cornu plot`.

use clap::ValueEnum;
use cornu::{Equation, Model, Options, Problem, Shift};

use crate::chart::{self, Curve, Panel};
use crate::failure::Failure;
use crate::input::{Numbers, RegionChoice};
use crate::output;
use crate::points::{self, Span};

const TOLERANCE: f64 = 1e-15;
const MOST_POINTS: f64 = 60_000.0;

const EXAMPLES: &str = r#"Examples:
  cornu plot "phi'' = 1 + 0.1*cos(phi)" -o solution.svg
  cornu plot "omega' = 1 + kappa*cos(x*omega)" --set kappa=0.1 --show errors --order 5 -o errors.svg"#;

#[derive(Clone, Copy, ValueEnum)]
enum Show {
    /// The solution beside the numerical one
    Solution,
    /// Each order's term
    Terms,
    /// The remainder after each order, on a log axis
    Errors,
    /// Sigma, or the frequency equation's constant a, against the amplitude
    Shift,
}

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

struct Plot<'a> {
    problem: &'a Problem,
    model: &'a Model,
    options: Options,
    order: usize,
    x: Vec<f64>,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let common = &args.numbers.common;
    if let Some(extension) = common.extension().filter(|extension| extension != "svg") {
        return Err(Failure::new(format!("plots are SVG, not .{extension}"), "name the file as in -o plot.svg"));
    }
    let (problem, model) = args.numbers.model()?;
    let region = if matches!(args.show, Show::Terms) { RegionChoice::Inner } else { common.region };
    let spans = args.x.as_deref().map_or(Ok(vec![Span::around_resonance(&model, region)]), points::parse)?;
    let ends = || spans.iter().flat_map(|span| [span.from, span.to]);
    let (from, to) = (ends().fold(f64::INFINITY, f64::min), ends().fold(f64::NEG_INFINITY, f64::max));
    if !(from < to && ends().all(f64::is_finite)) {
        return Err(Failure::new("--x does not span a finite range", "write it as in -20:20:401"));
    }
    // Sixteen points to the period of the fastest mode's second harmonic, where the chirp is fastest.
    let highest = model.modes().iter().map(|mode| mode.n).max().unwrap_or(1);
    let chirp = if model.equation() == Equation::Phase { 1.0 } else { 2.0 };
    let periods = 2.0 * f64::from(highest) * chirp * model.constant().abs() * from.abs().max(to.abs()) * (to - from)
        / std::f64::consts::TAU;
    let asked: f64 = spans.iter().map(|span| span.count as f64).sum();
    let x =
        Span { from, to, count: (16.0 * periods).max(asked).clamp(1601.0, MOST_POINTS) as u64 | 1 }.points().collect();

    let plot = Plot { problem: &problem, model: &model, options: common.options(), order: common.order, x };
    output::with(common.output.as_deref(), |out| {
        // This refuses bad options before anything loops over the orders.
        let values = plot.values(plot.order)?;
        let (what, panels) = match args.show {
            Show::Solution => ("The solution", plot.solution(&values)?),
            Show::Terms => ("Each order's term", plot.terms()?),
            Show::Errors => ("The remainder after each order", plot.errors()?),
            Show::Shift => ("The shift", plot.shift()?),
        };
        let title = match args.show {
            Show::Solution | Show::Errors => format!("{what} ({})", common.describe(model.equation())),
            Show::Terms | Show::Shift => what.to_owned(),
        };
        let svg = chart::svg(&title, &panels)
            .map_err(|error| Failure::new(format!("cannot draw the plot: {error}"), "try another range"))?;
        Ok(out.write_all(svg.as_bytes())?)
    })
}

fn subscripted(symbol: char, k: usize) -> String {
    let lowered =
        k.to_string().chars().filter_map(|digit| char::from_u32('₀' as u32 + digit.to_digit(10)?)).collect::<String>();
    format!("{symbol}{lowered}")
}

impl Plot<'_> {
    fn is_phase(&self) -> bool {
        self.model.equation() == Equation::Phase
    }

    fn unknown(&self) -> &str {
        match self.problem.unknown() {
            "phi" => "φ",
            "omega" => "ω",
            other => other,
        }
    }

    fn values(&self, order: usize) -> Result<Vec<f64>, Failure> {
        let mut values = vec![0.0; self.x.len()];
        self.model.evaluator(&self.options.clone().with_order(order))?.values(&self.x, &mut values);
        Ok(values)
    }

    fn curve(&self, label: String, values: impl IntoIterator<Item = f64>) -> Curve {
        Curve { label, points: self.x.iter().copied().zip(values).collect(), is_reference: false }
    }

    fn panel(&self, y_label: String, curves: Vec<Curve>) -> Panel {
        Panel { x_label: self.problem.time().to_owned(), y_label, is_logarithmic: false, curves }
    }

    /// The unforced solution hides the resonance, so a second panel takes it away.
    fn solution(&self, values: &[f64]) -> Result<Vec<Panel>, Failure> {
        let numerical = self.model.integrate_numerically(&self.x, TOLERANCE)?;
        let panel = |label: String, constant: f64| {
            let less = |(x, value): (&f64, &f64)| value - constant * if self.is_phase() { x * x / 2.0 } else { *x };
            let series = self.curve(format!("order {}", self.order), self.x.iter().zip(values).map(less));
            let numerical = self.curve("numerical".to_owned(), self.x.iter().zip(&numerical).map(less));
            self.panel(label, vec![series, Curve { is_reference: true, ..numerical }])
        };
        Ok(vec![
            panel(self.unknown().to_owned(), 0.0),
            panel(format!("{} − unforced {0}", self.unknown()), self.model.constant()),
        ])
    }

    /// The terms differ by powers of the amplitude, so each is drawn over its own.
    fn terms(&self) -> Result<Vec<Panel>, Failure> {
        let (symbol, strength) = (if self.is_phase() { 'ρ' } else { 'ϖ' }, self.model.strength());
        let unit = self.model.scaled(if strength > 0.0 { strength.recip() } else { 1.0 })?;
        let curve = |k: usize| Ok(self.curve(subscripted(symbol, k), unit.term(k, &self.x)?));
        let curves = (1..=self.order).map(curve).collect::<Result<_, Failure>>()?;
        Ok(vec![self.panel(format!("{symbol}ₖ, for amplitudes that add up to 1"), curves)])
    }

    fn errors(&self) -> Result<Vec<Panel>, Failure> {
        let numerical = self.model.integrate_numerically(&self.x, TOLERANCE)?;
        let errors =
            (1..=self.order).map(|k| Ok(self.values(k)?.iter().zip(&numerical).map(|(a, b)| (a - b).abs()).collect()));
        let errors: Vec<Vec<f64>> = errors.collect::<Result<_, Failure>>()?;
        // An error passes through zero now and then, which would stretch the axis for nothing.
        let largest = |errors: &Vec<f64>| errors.iter().copied().filter(|error| error.is_finite()).fold(0.0, f64::max);
        let floor = (errors.iter().map(largest).fold(f64::INFINITY, f64::min) * 1e-3).max(1e-17);
        let curve = |(k, errors): (usize, &Vec<f64>)| {
            self.curve(format!("order {k}"), errors.iter().map(|error| error.max(floor).log10()))
        };
        let panel =
            self.panel(format!("|{} − numerical {0}|", self.unknown()), (1..).zip(&errors).map(curve).collect());
        Ok(vec![Panel { is_logarithmic: true, ..panel }])
    }

    /// All the amplitudes grow in proportion, from zero to where the resonance could turn strong.
    fn shift(&self) -> Result<Vec<Panel>, Failure> {
        let strength = self.model.strength();
        if strength == 0.0 {
            return Err(Failure::new("every amplitude is zero, so there is none to vary", "give one a value"));
        }
        let strengths = Span { from: 0.0, to: strength.max(0.98), count: 50 };
        let curve = |label: String, options: Options, is_reference: bool| {
            let point =
                |own: f64| Some((own, self.model.scaled(own / strength).ok()?.evaluator(&options).ok()?.shift()));
            Curve { label, points: strengths.points().map_while(point).collect(), is_reference }
        };
        let mut curves: Vec<Curve> =
            (1..=self.order).map(|k| curve(format!("order {k}"), Options::order(k), false)).collect();
        curves.extend(
            self.is_phase().then(|| curve("all orders".to_owned(), Options::order(1).shift(Shift::Exact), true)),
        );
        let (x_label, y_label) =
            ("sum of the amplitudes, over the constant term".to_owned(), if self.is_phase() { "σ" } else { "a" });
        Ok(vec![Panel { x_label, ..self.panel(y_label.to_owned(), curves) }])
    }
}
