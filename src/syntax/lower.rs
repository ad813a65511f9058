//! From the tree as written to an expression: bounded sums are written out, and the limits on numbers apply.

use std::collections::HashSet;

use dashu_int::ops::{Abs, BitTest};
use dashu_ratio::RBig;
use indexmap::IndexMap;
use itertools::Itertools;

use super::{Ast, Range, Reading, Span, Syntax, error, spelling};
use crate::algebra::number::{bits, is_negative, to_i32};
use crate::{Binder, Constant, Error, Expr, Node, Result, Values, limits};

/// For each digit allowed in a number as written: a thousand digits times 10^1000 still fit.
const BITS_PER_DIGIT: usize = 7;

/// The stand-in for the imaginary unit.
pub const IMAGINARY: &str = ".i";

#[derive(Default)]
pub struct Lowering {
    /// Whether this is in an exponential of the unknown, where `i` and `I` are imaginary; and which of them was.
    pub is_complex: bool,
    pub imaginary: Option<String>,
    reading: Reading,
    /// The enclosing bound variables, with a number where a sum is being written out.
    bound: Vec<(String, Option<i32>)>,
    /// The free symbols as they first appear, by key.
    pub symbols: IndexMap<String, (Expr, Span)>,
    /// Every name that a sum or an integral binds.
    pub variables: HashSet<String>,
    /// Nested sums multiply their work, so each part read is charged.
    budget: usize,
}

impl Lowering {
    pub fn new(text_length: usize, reading: Reading) -> Self {
        let budget = limits::SYMBOLS + if reading == Reading::Definition { 4 * text_length } else { text_length / 2 };
        Self { reading, budget, ..Self::default() }
    }

    pub fn charge(&mut self, work: usize, span: &Span) -> Result<()> {
        let over =
            || limits::exceeded("written out, this is over the limit on size", "use fewer or shorter sums").at(span);
        self.budget = self.budget.checked_sub(work).ok_or_else(over)?;
        Ok(())
    }

    /// Runs `inside` with a variable bound.
    pub fn within<T>(&mut self, name: &str, value: Option<i32>, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.enter(name, value);
        let result = inside(self);
        self.leave();
        result
    }

    pub fn enter(&mut self, name: &str, value: Option<i32>) {
        self.variables.insert(name.to_owned());
        self.bound.push((name.to_owned(), value));
    }

    pub fn leave(&mut self) {
        self.bound.pop();
    }

    /// The values that a bounded sum's index takes.
    pub fn indices(&mut self, from: &Ast, to: &Ast) -> Result<std::ops::RangeInclusive<i32>> {
        let span = from.span.start..to.span.end.max(from.span.end);
        let (first, last) = (self.whole_number(from)?, self.whole_number(to)?);
        if &last - &first >= limits::MODES.into() || to_i32(&first).is_none() || to_i32(&last).is_none() {
            let cause = format!("this sum is over the limit of {} terms", limits::MODES);
            return Err(limits::exceeded(cause, "use fewer, or leave it open as in sum(n, ...)").at(&span));
        }
        match (to_i32(&first), to_i32(&last)) {
            (Some(first), Some(last)) if first <= last => Ok(first..=last),
            _ => Err(error(&span, "this sum ends before it starts", "put the smaller bound first")),
        }
    }

    pub fn whole_number(&mut self, ast: &Ast) -> Result<RBig> {
        let value = self.expr(ast)?;
        let whole = value.as_number().filter(|number| number.denominator().is_one()).cloned();
        let mend = "give it one, or leave the sum open as in sum(n, ...)";
        whole.ok_or_else(|| error(&ast.span, format!("{value} is not a whole number"), mend))
    }

    pub fn expr(&mut self, ast: &Ast) -> Result<Expr> {
        let span = &ast.span;
        self.charge(1, span)?;
        let expr = match &ast.kind {
            Syntax::Number(value) => value.clone().into(),
            Syntax::Constant(constant) => (*constant).into(),
            Syntax::Name(name) => self.name(name, span)?,
            Syntax::Indexed(name, index) => {
                let index = self.expr(index)?;
                self.symbol(Expr::indexed(name, index), span)
            }
            Syntax::Unknown(..) | Syntax::Conjugate => {
                let cause = "a derivative or the unknown cannot stand here";
                return Err(error(span, cause, "use a number or a parameter"));
            }
            Syntax::Add(terms) => self.all(terms).and_then(|terms| self.sum(terms, span))?,
            Syntax::Multiply(factors) => self.all(factors).and_then(|factors| self.product(factors, span))?,
            Syntax::Reciprocal(divisor) => self.expr(divisor).and_then(|own| self.power(own, (-1).into(), span))?,
            Syntax::Power(base, exponent) => {
                let (base, exponent) = (self.expr(base)?, self.expr(exponent)?);
                self.power(base, exponent, span)?
            }
            Syntax::Function(function, argument) => {
                let argument = self.expr(argument)?;
                real(function.of(argument.clone()), &[argument], span)?
            }
            Syntax::Call(name, arguments) => Expr::call(name, self.all(arguments)?),
            Syntax::Bound(range, variable, body) => self.bound(range, variable, body, span)?,
        };
        let size = bits(expr.split_coefficient().0);
        if size > self.most_bits() {
            return Err(too_large(span));
        }
        self.charge(size / 128, span)?;
        Ok(expr)
    }

    fn all(&mut self, parts: &[Ast]) -> Result<Vec<Expr>> {
        parts.iter().map(|part| self.expr(part)).collect()
    }

    fn bound(&mut self, range: &Range, variable: &str, body: &Ast, span: &Span) -> Result<Expr> {
        let binder = match range {
            Range::Modes => Binder::OpenSum,
            Range::Integral(from, to) => Binder::Integral(self.expr(from)?, self.expr(to)?),
            Range::Derivative(point, times) => {
                let count = to_i32(&self.whole_number(times)?).filter(|count| (0..=1000).contains(count));
                let count =
                    count.ok_or_else(|| error(&times.span, "this is no order of a derivative", "use 0 to 1000"))?;
                Binder::Derivative(self.expr(point)?, count.unsigned_abs())
            }
            Range::Sum(from, to) if matches!(to.kind, Syntax::Constant(Constant::Infinity)) => {
                Binder::Sum(self.expr(from)?, self.expr(to)?)
            }
            Range::Sum(from, to) => {
                let terms = self.indices(from, to)?.map(|n| self.within(variable, Some(n), |inner| inner.expr(body)));
                return terms.collect::<Result<_>>().and_then(|terms| self.sum(terms, span));
            }
        };
        Ok(Expr::bound(binder, variable, self.within(variable, None, |inner| inner.expr(body))?))
    }

    fn variable(&self, name: &str) -> Option<Expr> {
        let (_, value) = self.bound.iter().rfind(|bound| bound.0 == name)?;
        Some(value.map_or_else(|| Expr::symbol(name), Expr::from))
    }

    fn name(&mut self, name: &str, span: &Span) -> Result<Expr> {
        self.charge(name.len() / 16, span)?;
        if let Some(variable) = self.variable(name) {
            return Ok(variable);
        }
        if self.is_complex && matches!(name, "i" | "I") {
            self.imaginary = Some(name.to_owned());
            return Ok(Expr::symbol(IMAGINARY));
        }
        if let Some((stem, index)) = name.rsplit_once('_').and_then(|(stem, last)| Some((stem, self.variable(last)?))) {
            spelling::check_indexable(stem, span)?;
            let hides_index = stem.len() == 2 && stem.starts_with(&name[3..]) && !spelling::is_known(stem);
            if hides_index && self.reading == Reading::Equation {
                let mend = format!("put * between two, or write {stem}[{}]", &name[3..]);
                return Err(error(span, format!("`{stem}` could be one name or two"), mend));
            }
            return Ok(self.symbol(Expr::indexed(stem, index), span));
        }
        if self.reading == Reading::Equation {
            // Under a sum over n, the nx of cos(nxω) is a product.
            if let Some(index) = name.strip_suffix('x').and_then(|index| self.variable(index)) {
                return Ok(index * self.symbol(Expr::symbol("x"), span));
            }
            let holds_index = |part: &str| {
                let letters = part.trim_matches(|c: char| c.is_ascii_digit());
                self.variable(letters).is_some()
                    || (letters.len() == 2 && letters.split("").any(|letter| self.variable(letter).is_some()))
            };
            if name.split('_').skip(1).any(holds_index) {
                let cause = format!("the subscript of `{name}` could be a label or hold the sum's index");
                return Err(error(span, cause, "write an index in square brackets, as in lambda_0[n] or lambda[2*n]"));
            }
        }
        Ok(self.symbol(Expr::symbol(name), span))
    }

    /// Notes a free symbol, and gives it the spelling it first had.
    fn symbol(&mut self, symbol: Expr, span: &Span) -> Expr {
        if self.bound.iter().any(|(name, value)| value.is_none() && symbol.depends_on(name)) {
            return symbol;
        }
        self.symbols.entry(symbol.key()).or_insert((symbol, span.clone())).0.clone()
    }
}

fn too_large(span: &Span) -> Error {
    let cause = format!("this makes a number far over the limit of {} digits", limits::DIGITS);
    limits::exceeded(cause, "use a smaller number, or a symbol in its place").at(span)
}

/// Arithmetic that first checks the size of the numbers it would make.
impl Lowering {
    fn most_bits(&self) -> usize {
        BITS_PER_DIGIT * self.reading.digits()
    }

    pub fn sum(&self, terms: Vec<Expr>, span: &Span) -> Result<Expr> {
        let denominators = terms.iter().flat_map(Expr::terms).map(|term| term.split_coefficient().0.denominator());
        let distinct = denominators.filter(|denominator| !denominator.is_one()).unique();
        if distinct.map(BitTest::bit_len).sum::<usize>() > 60 * self.most_bits() {
            return Err(too_large(span));
        }
        Ok(Expr::sum(terms))
    }

    pub fn product(&self, factors: Vec<Expr>, span: &Span) -> Result<Expr> {
        let numbers = factors.iter().flat_map(Expr::factors).filter_map(|factor| factor.split_power().0.as_number());
        if numbers.map(|number| bits(number) - 1).sum::<usize>() > 4 * self.most_bits() {
            return Err(too_large(span));
        }
        Ok(Expr::product(factors))
    }

    fn power(&self, base: Expr, exponent: Expr, span: &Span) -> Result<Expr> {
        if let Some(exponent) = exponent.as_number() {
            if base.is_zero() && is_negative(exponent) {
                return Err(Error::value("this divides by zero", "check the denominator").at(span));
            }
            let steepest = base.factors().iter().map(|factor| factor.split_power().1.clone().abs()).max();
            let size = exponent.clone().abs();
            if &size * steepest.unwrap_or(RBig::ONE).max(RBig::ONE) > self.reading.digits().into() {
                let cause = format!("this exponent is over the limit of {}", limits::DIGITS);
                return Err(limits::exceeded(cause, "use a smaller one, or a symbol for the whole power").at(span));
            }
            let numbers = base.factors().iter().filter_map(|factor| factor.split_power().0.as_number());
            if size * RBig::from(numbers.map(|number| bits(number) - 1).sum::<usize>()) > self.most_bits().into() {
                return Err(too_large(span));
            }
        }
        real(base.pow(exponent.clone()), &[base, exponent], span)
    }
}

/// Refuses numbers such as sqrt(-1) and ln(0).
fn real(expr: Expr, arguments: &[Expr], span: &Span) -> Result<Expr> {
    let is_finite = |expr: &Expr| expr.evaluate(&Values::new()).is_ok_and(f64::is_finite);
    let is_closed = |expr: &Expr| expr.is_numeric() && !expr.any(&|part| matches!(part.node(), Node::Bound(..)));
    if expr.as_number().is_none() && is_closed(&expr) && arguments.iter().all(is_finite) && !is_finite(&expr) {
        return Err(Error::value(format!("{expr} is not a finite real number"), "check it").at(span));
    }
    Ok(expr)
}
