//! An equation's side, multiplied out into terms.

use super::complex::{exponent_of, has_exponential_factor, inverted, is_complex};
use super::term::{Index, Summand, Wave, collected, outside, two_phases};
use crate::algebra::number::to_i32;
use crate::syntax::{Ast, Lowering, Primed, Range, Span, Syntax};
use crate::{Constant, Expr, Function, Result, limits};

pub struct Reader<'a> {
    pub lowering: Lowering,
    pub unknowns: &'a [Primed],
    /// The small symbols, and the highest degree in them that is kept.
    pub small: &'a [&'a str],
    pub order: usize,
    /// Whether a term was left out for its degree.
    pub is_cut: bool,
}

impl Reader<'_> {
    pub fn terms(&mut self, ast: &Ast) -> Result<Vec<Summand>> {
        let span = &ast.span;
        self.lowering.charge(1, span)?;
        if let Some(exponent) = exponent_of(ast) {
            return self.exponential(exponent, span);
        }
        match &ast.kind {
            _ if !ast.has_unknown => Ok(vec![Summand::constant(self.lowering.expr(ast)?, span)]),
            Syntax::Unknown(unknown, primes) => {
                Ok(vec![Summand { factors: vec![(*unknown, *primes)], ..Summand::constant(1.into(), span) }])
            }
            Syntax::Add(parts) => self.sum(parts, span),
            Syntax::Multiply(factors) => self.product(factors, span),
            Syntax::Function(function @ (Function::Cos | Function::Sin), argument) => {
                let argument = self.terms(argument)?;
                self.trigonometric(argument, *function == Function::Sin, span)
            }
            Syntax::Function(function, argument) => self.composed(&function.of(Expr::symbol(".z")), argument, span),
            Syntax::Reciprocal(divisor) if has_exponential_factor(divisor) => self.terms(&inverted(divisor)),
            Syntax::Reciprocal(divisor) => self.composed(&Expr::symbol(".z").pow(-1), divisor, span),
            Syntax::Power(base, exponent) if !exponent.has_unknown => {
                let exponent = self.lowering.expr(exponent)?;
                let Some(count @ 1..) = exponent.as_number().and_then(to_i32) else {
                    return self.composed(&Expr::symbol(".z").pow(exponent), base, span);
                };
                let base = self.terms(base)?;
                (1..count).try_fold(base.clone(), |power, _| self.multiply(power, base.clone(), span))
            }
            Syntax::Bound(range, index, body) => self.bound(range, index, body, span),
            Syntax::Conjugate => {
                Err(outside(span, "c.c. must be added to exponentials of the unknown", "write + c.c."))
            }
            _ => {
                let cause = "an unknown cannot stand in this exponent or index";
                Err(outside(span, cause, "write exp(i*phi), or cos and sin"))
            }
        }
    }

    fn sum(&mut self, parts: &[Ast], span: &Span) -> Result<Vec<Summand>> {
        // The terms that c.c. would conjugate. There may be none although an exponential came, if they were all cut.
        let (mut all, mut complex) = (Vec::new(), None::<Vec<Summand>>);
        for part in parts {
            let own = match complex.take_if(|_| matches!(part.kind, Syntax::Conjugate)) {
                Some(terms) => {
                    terms.into_iter().map(|term| if term.is_imaginary { term.scaled(-1) } else { term }).collect()
                }
                _ => self.terms(part)?,
            };
            if is_complex(part) {
                complex.get_or_insert_default().extend_from_slice(&own);
            }
            extend(&mut all, own, span)?;
        }
        Ok(all)
    }

    fn product(&mut self, factors: &[Ast], span: &Span) -> Result<Vec<Summand>> {
        let (mut scale, mut inner, mut length) = (Vec::new(), None, 0);
        for factor in factors {
            if factor.has_unknown {
                let own = self.terms(factor)?;
                inner = Some(if let Some(before) = inner { self.multiply(before, own, span)? } else { own });
            } else {
                scale.push(self.lowering.expr(factor)?);
                length += factor.span.len();
            }
        }
        let (scale, inner) = (self.lowering.product(scale, span)?, inner.unwrap_or_default());
        self.lowering.charge(inner.len().saturating_sub(1) * (1 + length / 4), span)?;
        let mut scaled = Vec::new();
        for term in inner {
            // A term that is a whole factor has the product for its place.
            let is_whole = length > 0 && factors.iter().any(|factor| factor.has_unknown && factor.span == term.span);
            let span = if is_whole { span.clone() } else { term.span.clone() };
            let coefficient = self.lowering.product(vec![scale.clone(), term.coefficient.clone()], &span)?;
            if term.degree.is_some() && !self.small.is_empty() {
                // Splitting the scale on its own refuses a divisor that would bring back what was cut.
                let scale = self.graded(vec![Summand::constant(scale.clone(), &span)])?;
                scaled.extend(self.multiply(scale, vec![term], &span)?);
            } else {
                scaled.push(Summand { coefficient, span, ..term });
            }
        }

        Ok(scaled)
    }

    pub fn multiply(&mut self, left: Vec<Summand>, right: Vec<Summand>, span: &Span) -> Result<Vec<Summand>> {
        let (left, right, mut products) = (self.graded(left)?, self.graded(right)?, Vec::new());
        for (a, b) in itertools::iproduct!(&left, &right) {
            if a.degree.zip(b.degree).is_some_and(|(a, b)| a + b > self.order) {
                self.is_cut = true;
                continue;
            }
            self.lowering.charge(a.coefficient.terms().len() * b.coefficient.terms().len() + a.factors.len(), span)?;
            products.extend(a.times(b, span)?);
        }
        collected(products)
    }

    /// The wave of the argument's linear part and its constants, and the rest of the argument.
    pub fn wave(&mut self, argument: Vec<Summand>, is_sine: bool, span: &Span) -> Result<(Summand, Vec<Summand>)> {
        let (mut linear, mut phase, mut step) = (None::<Summand>, Vec::new(), Vec::new());
        for term in argument {
            match (&term.factors[..], &term.wave, &linear) {
                ([], None, _) if term.degree.is_none_or(|degree| degree == 0) => {
                    phase.push(term.coefficient.distribute(&(-1).into()))
                }
                ([], ..) => step.push(term),
                ([(_, 0)], None, None) => linear = Some(term),
                ([(unknown, 0)], None, Some(first)) if first.factors == term.factors => {
                    let cause = format!("{} stands twice in this argument", self.unknowns[*unknown].name);
                    let mend = "collect its terms; for a phase use another letter, since both shapes of phi are one";
                    return Err(outside(&term.span, cause, mend));
                }
                ([(_, 0)], None, Some(_)) => return Err(two_phases(&term.span)),
                ([(unknown, _), ..], ..) => {
                    let name = &self.unknowns[*unknown].name;
                    let mend = format!(
                        "each mode must be amplitude*cos(...) or amplitude*sin(...), with an argument linear in {name}"
                    );
                    return Err(outside(&term.span, format!("this argument is not linear in {name}"), mend));
                }
            }
        }
        let phase = self.lowering.sum(phase, span)?;
        let wave = match linear {
            Some(Summand { factors, coefficient: rate, .. }) => {
                let wave = Wave { unknown: factors[0].0, rate, phase, is_sine, index: None };
                Summand { wave: Some(wave), ..Summand::constant(1.into(), span) }
            }
            None => Summand::constant(if is_sine { -phase.sin() } else { phase.cos() }, span),
        };
        Ok((wave, step))
    }

    fn composed(&mut self, function: &Expr, argument: &Ast, span: &Span) -> Result<Vec<Summand>> {
        let argument = self.terms(argument)?;
        self.function_of(function, argument, span)
    }

    fn bound(&mut self, range: &Range, index: &str, body: &Ast, span: &Span) -> Result<Vec<Summand>> {
        let first = match range {
            Range::Sum(from, to) if !matches!(to.kind, Syntax::Constant(Constant::Infinity)) => {
                let mut all = Vec::new();
                for n in self.lowering.indices(from, to)? {
                    extend(&mut all, self.within(index, Some(n), body)?, span)?;
                }
                return Ok(all);
            }
            Range::Sum(from, _) => {
                let first = u32::try_from(self.lowering.whole_number(from)?.numerator()).ok();
                let first = first.filter(|first| (1..=limits::MODES).contains(first));
                first.ok_or_else(|| outside(&from.span, "mode numbers run from 1 to 1000", "start the sum at 1"))?
            }
            _ => 1,
        };
        let (own, mut terms): (Index, _) = ((index.to_owned(), first), self.within(index, None, body)?);
        for term in &mut terms {
            match &mut term.wave {
                Some(Wave { index: index @ None, .. }) => *index = Some(own.clone()),
                Some(_) => return Err(outside(&term.span, "open sums cannot be nested", "use one index")),
                None => return Err(outside(&term.span, "an open sum can hold only modes", "move this term out of it")),
            }
        }
        Ok(terms)
    }

    fn within(&mut self, index: &str, value: Option<i32>, body: &Ast) -> Result<Vec<Summand>> {
        self.lowering.enter(index, value);
        let terms = self.terms(body);
        self.lowering.leave();
        terms
    }
}

/// Exponentials come as a cosine and a sine, each with its conjugate, so they are counted once collected.
fn extend(all: &mut Vec<Summand>, more: Vec<Summand>, span: &Span) -> Result<()> {
    all.extend(more);
    let modes = || all.iter().filter(|term| term.wave.is_some() && term.degree.is_none()).count();
    let count =
        if all.len() > limits::MODES as usize && all.len().is_power_of_two() { modes() } else { all.len() / 64 };
    limits::check_mode_count(count).map_err(|error| error.at(span))
}
