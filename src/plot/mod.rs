//! Pictures of a model, as SVG.

mod chart;

use chart::{Axes, Curve};

use crate::{Error, Model, Options, Problem, Region, Result, Shift};

const TOLERANCE: f64 = 1e-15;
const MOST_POINTS: f64 = 60_000.0;

/// What to draw.
///
/// ```
/// use cornu::{Options, Problem, Show, Values};
///
/// let problem: Problem = "phi'' = 1 + 0.3*cos(phi)".parse()?;
/// let model = problem.model(&Values::new(), None)?;
/// assert!(cornu::plot(&problem, &model, &Options::order(2), Show::Jump, &[])?.contains("all orders"));
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Show {
    /// The solution beside the numerical one
    Solution,
    /// Each order's term
    Terms,
    /// The remainder after each order, on a log axis
    Errors,
    /// Sigma, or the frequency equation's constant a, against the amplitude
    Shift,
    /// The jumps against the incoming phase, by order and to all orders
    Jump,
}

/// Draws a problem's model. The picture spans the times `x`, with at least as many points and more where the chirp
/// needs them; without any it is around the resonance.
///
/// # Errors
/// If the options do not suit the model, or `x` spans no finite range.
pub fn plot(problem: &Problem, model: &Model, options: &Options, show: Show, x: &[f64]) -> Result<String> {
    options.check_numeric(model.rules())?;
    let region = if show == Show::Terms { Region::Inner } else { options.region };
    let (from, to) =
        if x.is_empty() { model.range(&options.clone().region(region)) } else { extremes(x.iter().copied()) };
    if !(from < to && x.iter().all(|x| x.is_finite())) {
        return Err(Error::value("the points do not span a finite range", "give two or more different ones"));
    }
    if matches!(show, Show::Terms | Show::Shift) && (options.is_all || model.has_drift()) {
        return Err(Error::unsupported(
            "this picture is of the series without drift",
            "use a finite order, or show the errors",
        ));
    }
    // Sixteen points to the period of the fastest mode's second harmonic, where the chirp is fastest.
    let (highest, around) =
        (model.modes().iter().map(|mode| mode.n).max().unwrap_or(1), model.range(&Options::default()));
    let farthest = [from, to].map(|end| (end - (around.0 + around.1) / 2.0).abs());
    let speed = f64::from(model.rules().chirp) * model.constant().abs() * farthest[0].max(farthest[1]);
    let periods = 2.0 * f64::from(highest) * speed * (to - from) / std::f64::consts::TAU;
    let count = (16.0 * periods).max(x.len() as f64).clamp(1601.0, MOST_POINTS) as usize | 1;
    let plot = Plot { problem, model, options, x: spaced(from, to, count) };
    let choices = options.describe(model.rules(), model.has_drift());
    let (title, panels) = match show {
        Show::Solution => (format!("The solution ({choices})"), plot.solution()?),
        Show::Terms => ("Each order's term".to_owned(), plot.terms()?),
        Show::Errors => (format!("The remainder after each order ({choices})"), plot.errors()?),
        Show::Shift => ("The shift".to_owned(), plot.shift()?),
        Show::Jump => ("The jump across the resonance".to_owned(), plot.jump()?),
    };
    chart::svg(&title, &panels)
        .map_err(|error| Error::value(format!("cannot draw the plot: {error}"), "try another range"))
}

/// The least and the greatest.
pub fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(least, greatest), value| (least.min(value), greatest.max(value)))
}

fn spaced(from: f64, to: f64, count: usize) -> Vec<f64> {
    (0..count).map(|at| (from * (count - 1 - at) as f64 + to * at as f64) / (count - 1) as f64).collect()
}

fn subscripted(symbol: &str, k: usize) -> String {
    let lowered =
        k.to_string().chars().filter_map(|digit| char::from_u32('₀' as u32 + digit.to_digit(10)?)).collect::<String>();
    format!("{symbol}{lowered}")
}

fn label(options: &Options) -> String {
    options.finite_order().map_or("all orders".to_owned(), |order| format!("order {order}"))
}

fn curve(label: String, x: &[f64], values: impl IntoIterator<Item = f64>, is_reference: bool) -> Curve {
    Curve { label, points: x.iter().copied().zip(values).collect(), is_reference, underlay: 0 }
}

struct Plot<'a> {
    problem: &'a Problem,
    model: &'a Model,
    options: &'a Options,
    x: Vec<f64>,
}

impl Plot<'_> {
    /// Each unknown's name, its first column and its primes.
    fn unknowns(&self) -> Vec<(String, usize, usize)> {
        let columns = self.problem.columns();
        let name = |column: usize| {
            crate::expr::names::greek_letter(&columns[column]).map_or(columns[column].clone(), String::from)
        };
        self.model.numbers.placed().map(|(column, own)| (name(column), column, own.primes)).collect()
    }

    fn panel(&self, y_label: String, curves: Vec<Curve>) -> Axes {
        Axes { x_label: self.problem.time().to_owned(), y_label, is_logarithmic: false, curves }
    }

    /// The unforced solution hides the resonance, so further panels take it away.
    fn solution(&self) -> Result<Vec<Axes>> {
        let (own, numerical) =
            (self.model.evaluator(self.options)?.states(&self.x), self.model.integrate_states(&self.x, TOLERANCE)?);
        let unforced = self.model.unforced().integrate_states(&self.x, TOLERANCE)?;
        let panel = |y_label: String, column: usize, share: f64| {
            let less = |(value, unforced): (f64, &Vec<f64>)| value - share * unforced[column];
            let own = curve(label(self.options), &self.x, own[column].iter().copied().zip(&unforced).map(less), false);
            let numerical = numerical.iter().map(|state| state[column]).zip(&unforced).map(less);
            self.panel(y_label, vec![own, curve("numerical".to_owned(), &self.x, numerical, true)])
        };
        let change = |(name, column, _)| panel(format!("{name} − unforced {name}"), column, 1.0);
        let changes = self.unknowns().into_iter().map(change);
        Ok([panel(self.unknowns().swap_remove(0).0, 0, 0.0)].into_iter().chain(changes).collect())
    }

    /// The terms differ by powers of the amplitude, so each is drawn over its own.
    fn terms(&self) -> Result<Vec<Axes>> {
        let (symbol, strength) = (self.model.equation().kind().symbols[0], self.model.strength());
        let unit = self.alone()?.scaled(if strength > 0.0 { strength.recip() } else { 1.0 })?;
        let curves =
            (1..=self.options.order).map(|k| Ok(curve(subscripted(symbol, k), &self.x, unit.term(k, &self.x)?, false)));
        Ok(vec![self.panel(format!("{symbol}ₖ, for amplitudes that add up to 1"), curves.collect::<Result<_>>()?)])
    }

    /// The resonant equation on its own, from the paper's start.
    fn alone(&self) -> Result<Model> {
        Model::new(self.model.equation(), self.model.constant(), self.model.modes())
    }

    fn orders(&self) -> Vec<Options> {
        let each = (1..=self.options.order).map(|k| self.options.clone().with_order(k));
        if self.options.is_all { vec![self.options.clone()] } else { each.collect() }
    }

    fn errors(&self) -> Result<Vec<Axes>> {
        let numerical = self.model.integrate_states(&self.x, TOLERANCE)?;
        let states = |own: &Options| Ok((label(own), self.model.evaluator(own)?.states(&self.x)));
        let states = self.orders().iter().map(states).collect::<Result<Vec<_>>>()?;
        let panel = |(name, column, _): (String, usize, usize)| {
            let errors = |own: &[Vec<f64>]| {
                own[column].iter().zip(&numerical).map(|(a, b)| (a - b[column]).abs()).collect::<Vec<f64>>()
            };
            // An error passes through zero now and then, which would stretch the axis for nothing.
            let largest = |errors: Vec<f64>| errors.into_iter().filter(|error| error.is_finite()).fold(0.0, f64::max);
            let floor = (states.iter().map(|own| largest(errors(&own.1))).fold(f64::INFINITY, f64::min) * 1e-3)
                .max(1e-17 * largest(errors(&states[0].1)).clamp(1e-200, 1.0));
            let curves = states.iter().map(|(label, own)| {
                curve(label.clone(), &self.x, errors(own).iter().map(|error| error.max(floor).log10()), false)
            });
            Axes { is_logarithmic: true, ..self.panel(format!("|{name} − numerical {name}|"), curves.collect()) }
        };
        Ok(self.unknowns().into_iter().map(panel).collect())
    }

    /// All the amplitudes grow in proportion, from zero to where the resonance could turn strong.
    fn shift(&self) -> Result<Vec<Axes>> {
        let (alone, strength) = (self.alone()?, self.model.strength());
        if strength == 0.0 {
            return Err(Error::value("every amplitude is zero, so there is none to vary", "give one a value"));
        }
        let strengths = spaced(0.0, strength.max(0.98), 50);
        let curve = |label: String, options: Options, is_reference: bool| {
            let shift = |own: &f64| Some(alone.scaled(own / strength).ok()?.evaluator(&options).ok()?.shift());
            curve(label, &strengths, strengths.iter().map_while(shift), is_reference)
        };
        let mut curves: Vec<Curve> =
            (1..=self.options.order).map(|k| curve(format!("order {k}"), Options::order(k), false)).collect();
        if self.model.rules().has_first_integral() {
            curves.push(curve("all orders".to_owned(), Options::order(1).shift(Shift::Exact), true));
        }
        let x_label = "sum of the amplitudes, over the constant term".to_owned();
        Ok(vec![Axes { x_label, ..self.panel(self.model.equation().kind().symbols[1].to_owned(), curves) }])
    }

    /// The kick that each unknown gets: to itself, or with two primes to its slope. Drift shows most in the phases, so
    /// they then get panels too.
    fn jump(&self) -> Result<Vec<Axes>> {
        let (half_turns, has_drift) = (spaced(0.0, 2.0, 361), self.model.has_drift());
        // For a strong resonance the series diverges, and would only stretch the axes.
        let mut orders = if self.model.is_strong() && !has_drift { vec![Options::all_orders()] } else { self.orders() };
        orders.extend((!orders[0].is_all && !has_drift).then(Options::all_orders));
        let jumps = |options: &Options| {
            let crossing = self.model.crossing(options)?;
            Ok(half_turns.iter().map(|own| crossing.jump(own * std::f64::consts::PI).changes).collect::<Vec<_>>())
        };
        let (jumps, unknowns) = (orders.iter().map(jumps).collect::<Result<Vec<_>>>()?, self.unknowns());
        let panel = |name: &str, column: usize, primes: usize| {
            let own = |(options, jumps): (&Options, &Vec<Vec<f64>>)| {
                let (values, is_reference) =
                    (jumps.iter().map(|jump| jump[column]), options.is_all && orders.len() > 1);
                let later = if has_drift { self.options.order - options.order } else { 0 };
                Curve { underlay: 5 * later as u32, ..curve(label(options), &half_turns, values, is_reference) }
            };
            let curves = orders.iter().zip(&jumps).map(own).collect();
            let x_label = format!("incoming phase {} / π", subscripted(&unknowns[0].0, 0));
            Axes { x_label, ..self.panel(format!("Δ{name}{}", "′".repeat(primes)), curves) }
        };
        let columns = unknowns.iter().flat_map(|(name, first, primes)| {
            (if has_drift { 0 } else { primes - 1 }..*primes).map(move |primes| (name, first + primes, primes))
        });
        Ok(columns.map(|(name, column, primes)| panel(name, column, primes)).collect())
    }
}
