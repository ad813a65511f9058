//! The built-in functions, and the values of them that are known exactly.

use dashu_ratio::RBig;

use super::{Constant, Expr, Node};
use crate::algebra::number::{is_negative, ratio, to_i32};

/// A built-in function of one argument.
///
/// ```
/// assert_eq!(cornu::Function::FresnelC.of(cornu::Expr::symbol("x")).to_string(), "C(x)");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Function {
    /// `sin`.
    Sin,
    /// `cos`.
    Cos,
    /// `tan`.
    Tan,
    /// `atan`.
    Atan,
    /// `exp`.
    Exp,
    /// `ln`.
    Ln,
    /// `abs`.
    Abs,
    /// `sgn`, which is 0 at 0.
    Sgn,
    /// `C(z)`, the integral of cos(π t²/2) from 0 to z.
    FresnelC,
    /// `S(z)`, the integral of sin(π t²/2) from 0 to z.
    FresnelS,
}

use Function::*;

impl Function {
    pub(crate) const ALL: [Function; 10] = [Sin, Cos, Tan, Atan, Exp, Ln, Abs, Sgn, FresnelC, FresnelS];

    /// The name in cornu's syntax.
    pub fn name(self) -> &'static str {
        match self {
            Sin => "sin",
            Cos => "cos",
            Tan => "tan",
            Atan => "atan",
            Exp => "exp",
            Ln => "ln",
            Abs => "abs",
            Sgn => "sgn",
            FresnelC => "C",
            FresnelS => "S",
        }
    }

    /// Applies the function, using its symmetry and its exact values.
    pub fn of(self, argument: Expr) -> Expr {
        if !matches!(self, Exp | Ln) && is_negative(argument.terms()[0].split_coefficient().0) {
            let mirrored = self.of(argument.distribute(&Expr::from(-1)));
            return if matches!(self, Cos | Abs) { mirrored } else { -mirrored };
        }
        match self {
            Cos | Exp if argument.is_zero() => Expr::from(1),
            Ln if argument.is_one() => Expr::from(0),
            Ln => Expr::raw(Node::Function(self, argument)),
            _ if argument.is_zero() => argument,
            Abs if argument.as_number().is_some() => argument,
            Sgn if argument.as_number().is_some() => Expr::from(1),
            Sin | Cos if argument.terms().iter().any(|term| term.pi_multiple().is_some()) => self.of_angle(argument),
            _ => Expr::raw(Node::Function(self, argument)),
        }
    }

    fn of_angle(self, angle: Expr) -> Expr {
        let (quarters, rest) = angle.split_quarter_turns();
        if quarters != 0 || rest != angle {
            let quarters = quarters + i32::from(self == Cos);
            let value = if quarters % 2 == 0 { Sin.of(rest) } else { Cos.of(rest) };
            return if quarters % 4 < 2 { value } else { -value };
        }
        let twelfths = angle.pi_multiple().and_then(|multiple| to_i32(&(multiple * RBig::from(12))));
        match twelfths.map(|twelfths| if self == Sin { twelfths } else { 6 - twelfths }) {
            Some(twelfths @ 2..=4) => Expr::from(twelfths - 1).sqrt() / 2,
            _ => Expr::raw(Node::Function(self, angle)),
        }
    }
}

impl Expr {
    fn pi_multiple(&self) -> Option<&RBig> {
        let (coefficient, rest) = self.split_coefficient();
        matches!(rest, [pi] if pi.is(Constant::Pi)).then_some(coefficient)
    }

    /// Writes an angle as `quarters · π/2 + rest` modulo 2π, where the rest has less than π/2 of π in it.
    pub(crate) fn split_quarter_turns(&self) -> (i32, Expr) {
        let Some(multiple) = self.terms().iter().find_map(Expr::pi_multiple) else { return (0, self.clone()) };
        let doubled = multiple * RBig::from(2);
        // Beside other terms −π/3 reads better as it is; alone it must be reduced, to find its exact value.
        let quarters = if self.terms().len() > 1 { doubled.trunc() } else { doubled.floor() };
        let rest = self.clone() - Expr::from(ratio(quarters.clone(), 2)) * Expr::pi();
        ((quarters % 4i32).rem_euclid(4), rest)
    }

    /// The sine.
    pub fn sin(&self) -> Expr {
        Sin.of(self.clone())
    }

    /// The cosine.
    pub fn cos(&self) -> Expr {
        Cos.of(self.clone())
    }

    /// The absolute value.
    pub fn abs(&self) -> Expr {
        Abs.of(self.clone())
    }

    /// The natural logarithm.
    pub fn ln(&self) -> Expr {
        Ln.of(self.clone())
    }

    /// The exponential.
    pub fn exp(&self) -> Expr {
        Exp.of(self.clone())
    }
}
