//! The paper's validity check: the remainder after order k must scale as the amplitude to the power k + 1.

use super::{Crossing, Evaluator, reference};
use crate::kernel::system::{Start, System};
use crate::{Model, Options, Region, Result};

/// The amplitudes are scaled down by √2 at a time, at most so often.
const STEPS: usize = 12;
const TOLERANCE: f64 = 1e-15;

/// How one order fared.
///
/// ```
/// assert!(cornu::Outcome::Rounding.is_success() && !cornu::Outcome::Inconclusive.is_success());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The error falls as fast as it should. To all orders, it is within that of the integration.
    Passed,
    /// The error falls too slowly.
    Failed,
    /// The resonance is strong, so the series does not apply, however it scales at smaller amplitudes.
    Strong,
    /// The error reaches the level of rounding before its power can be told.
    Rounding,
    /// The error reaches the floor that the outer solution's depth sets before its power can be told.
    DepthFloor,
    /// The error reaches that of integrating from the far past before its power can be told.
    IntegrationFloor,
    /// The power cannot be told, and the error is above both the floor and the documented bound.
    Inconclusive,
}

impl Outcome {
    /// Whether the order stands.
    pub fn is_success(self) -> bool {
        !matches!(self, Outcome::Failed | Outcome::Strong | Outcome::Inconclusive)
    }
}

impl std::fmt::Display for Outcome {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Outcome::Passed => "ok",
            Outcome::Failed => "FAILED",
            Outcome::Strong => "FAILED: the resonance is strong",
            Outcome::Rounding => "at rounding level",
            Outcome::DepthFloor => "at the floor of the outer solution's depth",
            Outcome::IntegrationFloor => "at the floor of the integration from the far past",
            Outcome::Inconclusive => "INCONCLUSIVE: the integration cannot settle it",
        })
    }
}

/// The remainder after one order.
///
/// ```
/// let model = "phi'' = 1 + 0.1*cos(phi)".parse::<cornu::Problem>()?.model(&cornu::Values::new(), None)?;
/// let reports = model.verify(&cornu::Options::order(2), &[1.0, 5.0])?;
/// assert!((reports[1].power.unwrap() - 3.0).abs() < 0.1);
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OrderReport {
    /// The order, or 0 for all orders.
    pub order: usize,
    /// The largest difference from the numerical solution, at the model's own amplitudes. For a system it is the
    /// largest of any unknown, each in units in which its modes are as strong as those of the resonant phase.
    pub error: f64,
    /// The power of the amplitude that the error scales with, at the smallest amplitudes where it can be measured.
    pub power: Option<f64>,
    /// The verdict.
    pub outcome: Outcome,
}

/// For each point, the columns of the state.
type States = Vec<Vec<f64>>;

/// The integration at one strength of the amplitudes.
struct Rung {
    exact: States,
    /// The relative error below which nothing can be measured.
    floor: f64,
    /// What the solution is asked about.
    model: Model,
}

/// What errors are divided by, to be compared with floors and bounds: by column, and by point since they grow as |x|.
struct Measure {
    units: Vec<f64>,
    growth: Vec<f64>,
    /// The columns that count.
    columns: Vec<usize>,
}

impl Measure {
    fn new(model: &Model, x: &[f64], has_slopes: bool) -> Self {
        let (rate, sizes) = (model.constant().abs().sqrt(), reference::sizes(model));
        let unit = |(column, size): (usize, &f64)| match column {
            0 => rate.powi(model.rules().time_power),
            1 => rate,
            _ => (size / sizes[0].max(1e-3)).max(f64::MIN_POSITIVE),
        };
        let origin = if let Start::At(time, _) = model.numbers.start { time } else { 0.0 };
        let (from, to) = model.range(&Options::default());
        let centre = if origin == 0.0 && model.is_papers() { 0.0 } else { (from + to) / 2.0 };
        let growth = x.iter().map(|x| (rate * (x - centre).abs().max((x - origin).abs())).max(1.0)).collect();
        let columns =
            if has_slopes { (0..sizes.len()).collect() } else { model.numbers.placed().map(|own| own.0).collect() };
        Self { units: sizes.iter().enumerate().map(unit).collect(), growth, columns }
    }

    /// The largest error, and the largest relative one beyond the rounding of the values themselves.
    fn errors(&self, exact: &States, own: &States) -> (f64, f64) {
        let mut largest = (0.0f64, 0.0f64);
        for ((exact, own), growth) in exact.iter().zip(own).zip(&self.growth) {
            for &column in self.columns.iter().filter(|&&column| column < own.len()) {
                let gap =
                    Some((exact[column] - own[column]).abs()).filter(|gap| !gap.is_nan()).unwrap_or(f64::INFINITY);
                let beyond = gap - 4.0 * f64::EPSILON * exact[column].abs();
                let shown = if self.columns.len() == 1 { gap } else { gap / self.units[column] };
                largest = (largest.0.max(shown), largest.1.max(beyond / self.units[column] / growth));
            }
        }
        largest
    }

    fn doubt(&self, doubts: &[f64]) -> f64 {
        3.0 * doubts.iter().zip(&self.units).map(|(doubt, unit)| doubt / unit).fold(0.0, f64::max)
    }
}

pub fn solution(model: &Model, options: &Options, x: &[f64]) -> Result<Vec<OrderReport>> {
    let derivation = model.derivation(options.order);
    Evaluator::new(&model.cut(options)?, &derivation, options)?;
    let solution = |model: &Model, options: &Options| {
        let evaluator = Evaluator::new(model, &derivation, options)?;
        Ok(x.iter().map(|&x| evaluator.state(x)).collect())
    };
    states(model, options, x, solution, |own| own.cut(options))
}

/// `prepare` makes the model that `solution` gets from the one that is integrated.
pub fn states(
    model: &Model,
    options: &Options,
    x: &[f64],
    solution: impl Fn(&Model, &Options) -> Result<States>,
    prepare: impl Fn(Model) -> Result<Model>,
) -> Result<Vec<OrderReport>> {
    options.check_numeric(model.rules())?;
    let measure = Measure::new(model, x, options.is_all);
    let rounding = 2e-13 * measure.growth.iter().fold(1.0, |most: f64, own| most.max(own / 10.0));
    let at_floor = match (model.rules().has_regions, options.region, &model.numbers.start) {
        (true, Region::Auto | Region::Outer, _) => Outcome::DepthFloor,
        (_, _, Start::Incoming(_)) => Outcome::IntegrationFloor,
        _ => Outcome::Rounding,
    };
    let rung = |model: Model| {
        let (exact, doubts) = reference::states(&model, x, TOLERANCE)?;
        let floor = match at_floor {
            Outcome::DepthFloor => depth_floor(&model, options, x),
            _ if options.region == Region::Inner => 1e-11,
            _ if options.is_all => {
                10.0 * (rounding
                    + measure.errors(&exact, &reference::states(&model, x, 30.0 * TOLERANCE)?.0).1
                    + measure.doubt(&doubts))
            }
            Outcome::IntegrationFloor => measure.doubt(&doubts) + far_past_floor(&model),
            _ => rounding * if model.is_papers() { 1.0 } else { 10.0 },
        };
        Ok(Rung { exact, floor, model: prepare(model)? })
    };
    compare(model, options, &measure, at_floor, rung, solution)
}

pub fn jumps(model: &Model, options: &Options) -> Result<Vec<OrderReport>> {
    let derivation = model.derivation(options.order);
    let incoming = Crossing::new(model.cut(options)?, &derivation, options)?.arrival()?.1;
    // The windows are wide, and drift must stay small all across them.
    let drift_only =
        |own: &crate::kernel::system::Unknown| crate::kernel::system::Unknown { modes: Vec::new(), ..own.clone() };
    let mut drift = model.clone();
    drift.numbers =
        System { unknowns: model.numbers.unknowns.iter().map(drift_only).collect(), ..model.numbers.clone() };
    let change = reference::sizes(&drift)[0] * reference::SHUT * reference::widest(model);
    let model = &if change > 0.3 { model.scaled(0.3 / change)? } else { model.clone() };

    let measure = Measure { growth: vec![1.0], ..Measure::new(model, &[], true) };
    let rung = |own: Model| {
        let passage = reference::passage(&own, incoming, TOLERANCE)?;
        let floor = measure.doubt(&passage.doubts) + far_past_floor(&own);
        Ok(Rung { exact: vec![passage.jumps], floor, model: own.cut(options)? })
    };
    let solution = |own: &Model, options: &Options| {
        Ok(vec![Crossing::new(own.clone(), &derivation, options)?.jump(incoming).changes])
    };
    compare(model, options, &measure, Outcome::IntegrationFloor, rung, solution)
}

fn compare(
    model: &Model,
    options: &Options,
    measure: &Measure,
    at_floor: Outcome,
    rung: impl Fn(Model) -> Result<Rung>,
    solution: impl Fn(&Model, &Options) -> Result<States>,
) -> Result<Vec<OrderReport>> {
    let own = rung(model.clone())?;
    if options.is_all {
        let (error, relative) = measure.errors(&own.exact, &solution(&own.model, options)?);
        let outcome = [(relative > own.floor, Outcome::Failed), (own.floor > 1e-3, Outcome::Inconclusive)]
            .into_iter()
            .find(|own| own.0);
        return Ok(vec![OrderReport {
            order: 0,
            error,
            power: None,
            outcome: outcome.map_or(Outcome::Passed, |own| own.1),
        }]);
    }
    // One step up gives a second point to an error that is only just above the floor.
    let (mut ladder, mut above) = (vec![own], None);
    let step = |steps: i32| rung(model.scaled(0.5f64.sqrt().powi(steps))?);
    let mut reports = Vec::new();
    for order in 1..=options.order {
        let options = options.clone().with_order(order);
        let errors = |rung: &Rung| solution(&rung.model, &options).map(|own| measure.errors(&rung.exact, &own));
        let ((error, relative), mut measured) = (errors(&ladder[0])?, Vec::new());
        for at in 0..=STEPS {
            if at == ladder.len() {
                ladder.push(step(at as i32)?);
            }
            match errors(&ladder[at])?.1 {
                own if own > ladder[at].floor => measured.push(own),
                _ => break,
            }
        }
        if measured.len() == 1
            && let Ok(above) = above.get_or_insert_with(|| step(-1))
        {
            measured.splice(..0, errors(above).ok().map(|own| own.1).filter(|&own| own > above.floor));
        }
        // A floor that is not far below the resonance's whole effect excuses nothing.
        let size = reference::sizes(model)[0] / measure.units[0];
        let floor =
            if at_floor == Outcome::IntegrationFloor { 10.0 * far_past_floor(model) } else { 30.0 * ladder[0].floor };
        let excused = floor.min((0.1 * size).max(1e-7)).max(bound(model, order).min(0.1 * size));
        let (power, outcome) =
            judge(order, &measured, if relative <= excused { at_floor } else { Outcome::Inconclusive });
        let outcome = if model.is_strong() { Outcome::Strong } else { outcome };
        reports.push(OrderReport { order, error, power, outcome });
    }
    Ok(reports)
}

/// Taking the windows away magnifies rounding. This is about ten times what that leaves.
fn far_past_floor(model: &Model) -> f64 {
    model.strength().max(1e-3) * if model.has_drift() { 1e-5 } else { 3e-6 }
}

/// The bound on the error, over max(1, |x|), that `docs/evaluators.md` gives.
fn bound(model: &Model, order: usize) -> f64 {
    let highest = reference::highest(model);
    5.0 * model.strength().powi(order as i32 + 1) * if highest > 2.0 { highest * highest } else { 1.0 }
}

/// A few times the first term left out, where the outer solution starts, and at least 2e-8.
fn depth_floor(model: &Model, options: &Options, x: &[f64]) -> f64 {
    let nearest = x.iter().map(|x| x.abs() * model.constant().abs().sqrt()).fold(f64::INFINITY, f64::min);
    let start = if options.region == Region::Outer { nearest.max(1.0) } else { nearest.max(4.0) };
    let omitted = (0..options.numeric_depth().div_ceil(2))
        .fold(0.5 / start, |term, m| term * (2 * m + 1) as f64 / (2.0 * start * start));
    (5.0 * model.strength() * omitted / start).max(2e-8)
}

/// The power and the verdict, from the errors at falling amplitudes for as long as they stay above the floor.
fn judge(order: usize, errors: &[f64], at_floor: Outcome) -> (Option<f64>, Outcome) {
    let power_until = |end: usize| {
        let span = end.checked_sub(1).filter(|&span| span > 0)?.min(2);
        Some(2.0 * (errors[end - 1 - span] / errors[end - 1]).log2() / span as f64)
    };
    let Some(power) = power_until(errors.len()) else { return (None, at_floor) };
    // Higher orders can mask the power until the floor is reached. It is then still rising, whereas a wrong term
    // pulls it down the more the smaller the amplitudes are.
    let is_rising = power_until(errors.len() - 1).is_none_or(|before| before + 0.05 < power);
    let outcome = match power >= order as f64 + 0.5 {
        true => Outcome::Passed,
        false if is_rising && errors.len() <= STEPS => at_floor,
        false => Outcome::Failed,
    };
    (Some(power), outcome)
}
