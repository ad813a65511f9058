//! The generators of every ring, and their products.

use std::cmp::Ordering;

use dashu_int::IBig;
use smallvec::SmallVec;

/// A generator. Only `I` and `Root` obey a relation; the rings give the others their meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Var {
    /// The imaginary unit.
    I,
    /// The square root of a prime.
    Root(u32),
    /// √π.
    RootPi,
    /// The independent variable.
    Time,
    /// ln x.
    Log,
    /// The chirp, such as exp(i x²).
    Wave,
    /// The j-th derivative of the forcing: gⱼ or fⱼ.
    Jet(u32),
    /// The j-th derivative of the integral of a driven quantity's forcing, so that `Drive(1)` is h.
    Drive(u32),
    /// The integral that belongs to the k-th power or harmonic: Tₖ, Fₖ or Gₖ.
    Moment(u32),
    /// Uₖ, which is to h what Tₖ is to Dg.
    DriveMoment(u32),
    /// An integral without a closed form.
    Named(u32),
    /// An entry in the caller's table of expressions.
    Atom(u32),
    /// exp(i θ), with θ an entry in the caller's table.
    Angle(u32),
    /// A constant that the caller numbers, such as aₖ.
    Constant(u32),
    /// A power of a symbolic mode number, as the caller encodes it.
    ModePower(u32),
    /// The sine of a mode's phase.
    Sine(u32),
    /// Its power counts orders.
    Grade,
}

impl Var {
    fn square(self) -> Option<i64> {
        match self {
            Var::I => Some(-1),
            Var::Root(prime) => Some(prime.into()),
            _ => None,
        }
    }
}

/// A product of generators with non-zero exponents, sorted by generator.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial(SmallVec<[(Var, i32); 6]>);

impl Monomial {
    pub fn one() -> Self {
        Self::default()
    }

    pub fn power(var: Var, exponent: i32) -> Self {
        Self::one().shifted(var, exponent)
    }

    pub fn factors(&self) -> &[(Var, i32)] {
        &self.0
    }

    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    pub fn exponent(&self, var: Var) -> i32 {
        self.0.iter().find(|factor| factor.0 == var).map_or(0, |factor| factor.1)
    }

    /// Adds to one exponent, without applying the relations of `I` and `Root`.
    #[inline]
    pub fn shift(&mut self, var: Var, by: i32) {
        if by == 0 {
            return;
        }
        match self.0.iter().position(|factor| factor.0 >= var) {
            None => self.0.push((var, by)),
            Some(at) if self.0[at].0 > var => self.0.insert(at, (var, by)),
            Some(at) if self.0[at].1 == -by => drop(self.0.remove(at)),
            Some(at) => self.0[at].1 += by,
        }
    }

    pub fn shifted(mut self, var: Var, by: i32) -> Self {
        self.shift(var, by);
        self
    }

    /// The factors whose generator passes the test, and the others.
    pub fn split(&self, test: impl Fn(Var) -> bool) -> (Self, Self) {
        let (passed, failed) = self.0.iter().copied().partition(|factor| test(factor.0));
        (Self(passed), Self(failed))
    }

    /// The product, and the integer that squares of `I` and `Root` leave behind, if any.
    pub fn times(&self, other: &Self) -> (Self, Option<IBig>) {
        let (mut left, mut right) = (self.factors(), other.factors());
        let (mut product, mut scalar) = (SmallVec::new(), None::<IBig>);
        while let (Some(&a), Some(&b)) = (left.first(), right.first()) {
            let order = a.0.cmp(&b.0);
            match (order, a.0.square()) {
                (Ordering::Less, _) => product.push(a),
                (Ordering::Greater, _) => product.push(b),
                (_, Some(square)) => scalar = Some(scalar.unwrap_or(IBig::ONE) * square),
                _ if a.1 == -b.1 => {}
                _ => product.push((a.0, a.1.checked_add(b.1).expect("the limits keep exponents small"))),
            }
            left = &left[usize::from(order.is_le())..];
            right = &right[usize::from(order.is_ge())..];
        }
        left.iter().chain(right).for_each(|&factor| product.push(factor));
        (Self(product), scalar)
    }

    /// The reciprocal, as a monomial and the integer to divide it by.
    pub fn reciprocal(&self) -> (Self, IBig) {
        let divisor = self.0.iter().filter_map(|factor| factor.0.square()).map(IBig::from).product();
        let flip = |&(var, exponent): &(Var, i32)| (var, if var.square().is_some() { exponent } else { -exponent });
        (Self(self.0.iter().map(flip).collect()), divisor)
    }
}
