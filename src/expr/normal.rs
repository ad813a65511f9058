//! The normal form: an expression as a polynomial in independent atoms, so that equal values have equal terms.
//!
//! Sines and cosines become exponentials, and C and S become H = (C ∓ ½) + i (S ∓ ½) and its conjugate. Whatever has
//! no rule here stays an atom of its own, which can hide an equality but never invents one.

use dashu_ratio::RBig;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::{Binder, Constant, Expr, Function, Node, Values};
use crate::algebra::number::{is_negative, prime_factors, ratio, to_i32};
use crate::algebra::{Monomial, Poly, Var};
use crate::{Result, limits};

/// `Var::Angle` stands for exp(i θ / TURN), so that common fractions of an angle θ are whole powers of it.
pub const TURN: i32 = 720;
const LARGEST_EXPONENT: i32 = 1 << 24;
const MOST_PRODUCTS: usize = 50_000_000;

type Sorted = Vec<(Monomial, RBig)>;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Opaque(Expr),
    Function(Function, Sorted),
    Root(Sorted),
    Reciprocal(Sorted),
    /// H of an argument, with the sign of its i.
    Fresnel(Sorted, i32),
    Angle(Sorted),
}

/// The table of atoms that the polynomials of one computation share.
pub struct Normal {
    time: String,
    /// The sign of the time, and so the value of ±.
    sign: i32,
    /// Each atom, with the expression it stands for; for H and for an angle, the argument.
    atoms: IndexMap<Key, Expr>,
    /// Shared subtrees already converted. Holding them keeps their addresses theirs.
    seen: FxHashMap<usize, (Expr, Poly)>,
}

impl Normal {
    pub fn new(time: &str, sign: i32) -> Self {
        Self { time: time.to_owned(), sign, atoms: IndexMap::new(), seen: FxHashMap::default() }
    }

    fn intern(&mut self, key: Key, expr: Expr) -> u32 {
        let entry = self.atoms.entry(key);
        let index = entry.index() as u32;
        entry.or_insert(expr);
        index
    }

    fn atom(&mut self, key: Key, expr: Expr) -> Poly {
        Poly::var(Var::Atom(self.intern(key, expr)))
    }

    /// An atom for the expression as a whole.
    pub fn opaque(&mut self, expr: &Expr) -> Poly {
        self.atom(Key::Opaque(expr.clone()), expr.clone())
    }

    /// What an atom stands for, or the angle of a turn.
    pub fn expr(&self, index: u32) -> &Expr {
        &self.atoms[index as usize]
    }

    /// The argument of an H, and the sign of its i.
    pub fn as_fresnel(&self, index: u32) -> Option<(Poly, i32)> {
        match self.atoms.get_index(index as usize)?.0 {
            Key::Fresnel(argument, sign) => Some((argument.iter().cloned().collect(), *sign)),
            _ => None,
        }
    }

    pub fn poly(&mut self, expr: &Expr) -> Result<Poly> {
        let address = expr.shared_address();
        if let Some((_, poly)) = address.and_then(|address| self.seen.get(&address)) {
            return Ok(poly.clone());
        }
        let poly = self.convert(expr)?;
        let poly = self.reduced(poly);
        self.seen.extend(address.map(|address| (address, (expr.clone(), poly.clone()))));
        Ok(poly)
    }

    /// With the square of each root replaced by what stands under it.
    pub fn reduced(&self, poly: Poly) -> Poly {
        let square = |var: Var, exponent: i32| match var {
            Var::Atom(index) if exponent != 1 => match self.atoms.get_index(index as usize)?.0 {
                Key::Root(under) => {
                    let under: Poly = under.iter().cloned().collect();
                    let base = if exponent < 0 { under.reciprocal()? } else { under };
                    Some(base.pow(exponent.div_euclid(2).unsigned_abs()) * Poly::power(var, exponent.rem_euclid(2)))
                }
                _ => None,
            },
            _ => None,
        };
        if poly.monomials().flat_map(Monomial::factors).any(|&(var, exponent)| square(var, exponent).is_some()) {
            return self.reduced(poly.substitute(square));
        }
        poly
    }

    fn convert(&mut self, expr: &Expr) -> Result<Poly> {
        Ok(match expr.node() {
            Node::Number(value) => Poly::constant(value.clone()),
            Node::Constant(Constant::Pi) => Poly::power(Var::RootPi, 2),
            Node::Constant(Constant::PlusMinus) => Poly::constant(self.sign),
            Node::Symbol(name, None) if *name == self.time => Poly::var(Var::Time),
            Node::Symbol(..) => self.atom(Key::Opaque(Expr::symbol(&expr.key())), expr.clone()),
            Node::Sum(terms) => terms.iter().map(|term| self.poly(term)).sum::<Result<Poly>>()?,
            Node::Product(factors) => {
                factors.iter().try_fold(Poly::one(), |product, factor| multiply(&product, &self.poly(factor)?))?
            }
            Node::Power(..) => self.power(expr)?,
            Node::Function(function, argument) => self.function(*function, argument)?,
            Node::Bound(Binder::Integral(from, to), ..) if from == to => Poly::zero(),
            Node::Bound(..) => self.atom(Key::Opaque(with_standard_variables(expr, 0)), expr.clone()),
            _ => self.opaque(expr),
        })
    }

    fn power(&mut self, expr: &Expr) -> Result<Poly> {
        let (base, exponent) = expr.split_power();
        let halves = to_i32(&(exponent * RBig::from(2))).filter(|halves| halves.unsigned_abs() <= 2000 && base != expr);
        let Some(halves) = halves else { return Ok(self.opaque(expr)) };
        let poly = self.poly(base)?;
        let whole = match poly.reciprocal() {
            _ if halves >= 0 => poly.clone(),
            Some(reciprocal) => reciprocal,
            None => self.atom(Key::Reciprocal(poly.sorted()), base.pow(-1)),
        };
        let root = if halves % 2 == 0 { Poly::one() } else { self.root(&poly, base) };
        (0..halves.div_euclid(2).abs()).try_fold(root, |product, _| multiply(&product, &whole))
    }

    fn root(&mut self, poly: &Poly, base: &Expr) -> Poly {
        match poly.as_rational().and_then(|value| u32::try_from(to_i32(&value)?).ok()) {
            Some(n) => Poly::root(n),
            None if base.is(Constant::Pi) => Poly::var(Var::RootPi),
            None => self.atom(Key::Root(poly.sorted()), base.sqrt()),
        }
    }

    fn function(&mut self, function: Function, argument: &Expr) -> Result<Poly> {
        let poly = self.poly(argument)?;
        let minus_i = -Poly::var(Var::I);
        let whole = poly.as_rational().and_then(|value| {
            Some((u32::try_from(value.numerator()).ok().filter(|&n| n > 0)?, u32::try_from(value.denominator()).ok()?))
        });
        Ok(match (function, whole) {
            (Function::Cos, _) => (self.turn(&poly) + self.turn(&-poly)).scaled(ratio(1, 2)),
            (Function::Sin, _) => (self.turn(&poly) - self.turn(&-poly)) * minus_i.scaled(ratio(1, 2)),
            (Function::FresnelC | Function::FresnelS, _) if poly.is_zero() => poly,
            (Function::FresnelC | Function::FresnelS, _) => {
                let odd = if is_negative(&poly.sorted()[0].1) { -1 } else { 1 };
                let (h, conjugate) = (self.fresnel(&poly.scaled(odd), 1), self.fresnel(&poly.scaled(odd), -1));
                let part = if function == Function::FresnelC { h + conjugate } else { (h - conjugate) * minus_i };
                (part + Poly::constant(self.sign)).scaled(ratio(odd, 2))
            }
            (Function::Abs, _) if poly == Poly::var(Var::Time) => poly.scaled(self.sign),
            (Function::Ln, Some((top, bottom))) => {
                let mut log = |n| {
                    let logs = prime_factors(n).into_iter().map(|prime| Expr::from(RBig::from(prime)).ln());
                    logs.map(|log| self.opaque(&log)).sum::<Poly>()
                };
                log(top) - log(bottom)
            }
            _ => self.atom(Key::Function(function, poly.sorted()), function.of(argument.clone())),
        })
    }

    /// H of an argument whose first coefficient is positive, or with `sign` −1 its conjugate.
    pub fn fresnel(&mut self, argument: &Poly, sign: i32) -> Poly {
        let expr = self.real(argument);
        self.atom(Key::Fresnel(argument.sorted(), sign), expr)
    }

    /// A constant angle. Only its symbols and π are taken apart, so that it prints as it was written.
    pub fn angle(&mut self, angle: &Expr) -> Result<Poly> {
        let term = |term: &Expr| {
            let (coefficient, factors) = term.split_coefficient();
            let rest = Expr::product(factors.iter().cloned());
            let is_plain = matches!(rest.node(), Node::Number(_) | Node::Symbol(..) | Node::Constant(_));
            Ok(if is_plain { self.poly(&rest)? } else { self.opaque(&rest) }.scaled(coefficient.clone()))
        };
        angle.terms().iter().map(term).sum()
    }

    /// exp(i · angle).
    pub fn turn(&mut self, angle: &Poly) -> Poly {
        angle.sorted().into_iter().fold(Poly::one(), |product, (monomial, c)| {
            let twelfths = to_i32(&(&c * RBig::from(12))).filter(|_| monomial == Monomial::power(Var::RootPi, 2));
            if let Some(twelfths) = twelfths {
                let (two, six) = (Poly::root(2), Poly::root(6));
                let twelfth = (&six + &two + Poly::var(Var::I) * (six - two)).scaled(ratio(1, 4));
                return product * twelfth.pow(twelfths.rem_euclid(24) as u32);
            }
            let steps =
                to_i32(&(&c * RBig::from(TURN))).filter(|steps| steps.unsigned_abs() <= LARGEST_EXPONENT as u32);
            let steps = steps.unwrap_or(if is_negative(&c) { -TURN } else { TURN });
            let unit = Poly::term(monomial, c * ratio(TURN, steps));
            let expr = self.real(&unit);
            product * Poly::power(Var::Angle(self.intern(Key::Angle(unit.sorted()), expr)), steps)
        })
    }

    /// The real part, as an expression.
    pub fn real(&mut self, poly: &Poly) -> Expr {
        self.real_with(poly, &|_| 0.into())
    }

    /// The real part, with `name` giving the generators of a series: for `Var::Wave`, its angle.
    pub fn real_with(&mut self, poly: &Poly, name: &dyn Fn(Var) -> Expr) -> Expr {
        let poly = poly.substitute(|var, exponent| {
            let Var::Atom(index) = var else { return None };
            let (_, sign) = self.as_fresnel(index)?;
            let (argument, half) = (self.expr(index).clone(), Poly::constant(ratio(self.sign, 2)));
            let mut part = |function: Function| &self.opaque(&function.of(argument.clone())) - &half;
            let h = part(Function::FresnelC) + part(Function::FresnelS) * Poly::var(Var::I).scaled(sign);
            Some(h.pow(exponent.unsigned_abs()))
        });
        let mut terms = poly.sorted();
        terms.sort_by_cached_key(|(monomial, _)| {
            let atoms = monomial.factors().iter().filter(|factor| matches!(factor.0, Var::Atom(_)));
            let waves = monomial.factors().iter().filter(|factor| matches!(factor.0, Var::Wave | Var::Angle(_)));
            let waves: Vec<_> = waves.map(|&(var, exponent)| (var, exponent.abs())).collect();
            (atoms.map(|&(var, exponent)| (var, -exponent)).collect::<Vec<_>>(), waves)
        });
        Expr::sum(terms.into_iter().map(|(monomial, c)| self.real_term(&monomial, c, name)))
    }

    fn real_term(&self, monomial: &Monomial, coefficient: RBig, name: &dyn Fn(Var) -> Expr) -> Expr {
        let (mut factors, mut angles) = (vec![Expr::from(coefficient)], Vec::new());
        for &(var, exponent) in monomial.factors() {
            match var {
                Var::I => {}
                Var::Wave => angles.push(name(var) * exponent),
                Var::Angle(index) => angles.push(self.expr(index).clone() * Expr::ratio(exponent, TURN)),
                Var::Root(prime) => factors.push(Expr::from(RBig::from(prime)).sqrt()),
                Var::RootPi => factors.push(Expr::pi().pow(ratio(exponent, 2))),
                Var::Time => factors.push(Expr::symbol(&self.time).pow(exponent)),
                Var::Atom(index) => factors.push(self.expr(index).pow(exponent)),
                _ => factors.push(name(var).pow(exponent)),
            }
        }
        let angle = Expr::sum(angles);
        factors.push(if monomial.exponent(Var::I) == 0 { angle.cos() } else { -angle.sin() });
        Expr::product(factors)
    }

    /// The value of a generator that is only a number.
    pub fn numeric(&self, var: Var, exponent: i32) -> Option<num_complex::Complex64> {
        let value = |index| self.expr(index).evaluate(&Values::new()).ok();
        Some(match var {
            Var::I => num_complex::Complex64::i(),
            Var::Root(prime) => f64::from(prime).sqrt().into(),
            Var::RootPi => std::f64::consts::PI.powf(f64::from(exponent) / 2.0).into(),
            Var::Atom(index) => value(index)?.powi(exponent).into(),
            Var::Angle(index) => num_complex::Complex64::cis(value(index)? * f64::from(exponent) / f64::from(TURN)),
            _ => return None,
        })
    }
}

/// Names each bound variable by its depth, since the name it had makes no difference.
fn with_standard_variables(expr: &Expr, depth: usize) -> Expr {
    let Node::Bound(binder, variable, body) = expr.node() else {
        return expr.map_children(|child| with_standard_variables(child, depth));
    };
    let standard = format!(".{depth}");
    let body = body.substitute(variable, &Expr::symbol(&standard));
    Expr::bound(binder.clone(), &standard, with_standard_variables(&body, depth + 1))
}

fn multiply(a: &Poly, b: &Poly) -> Result<Poly> {
    let steep = |poly: &Poly| poly.monomials().flat_map(Monomial::factors).any(|f| f.1.abs() > 16 * LARGEST_EXPONENT);
    if a.len().saturating_mul(b.len()) > MOST_PRODUCTS || steep(a) || steep(b) {
        return Err(limits::exceeded("the expression is too large to multiply out", "split it into smaller parts"));
    }
    Ok(a * b)
}

impl Expr {
    /// Whether two expressions are exactly equal as functions, for both signs of `x`.
    ///
    /// `true` is a proof. `false` says that none was found: the two differ once multiplied out, with the rules for
    /// squared roots, sines, cosines and Fresnel integrals applied. Other identities, such as √(ab) = √a √b, the value
    /// of cos(π/5) or a cancelling quotient of sums, are not looked for.
    ///
    /// # Errors
    /// If the expressions are too large to multiply out.
    pub fn is_identical_to(&self, other: &Expr) -> Result<bool> {
        for sign in [1, -1] {
            let mut normal = Normal::new("x", sign);
            if normal.poly(self)? != normal.poly(other)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
