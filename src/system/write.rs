//! A system in the plain spelling.

use std::fmt;

use itertools::Itertools;

use super::{Factor, Start, System, Unknown};
use crate::{Binder, Constant, Expr, Rational};

impl System {
    /// The two sides of each equation, and then of each start that is written. A derivative is a symbol whose name
    /// ends in primes.
    pub fn statements(&self) -> Vec<(Expr, Expr)> {
        let name = |own: &Unknown, primes: usize| format!("{}{}", own.name, "'".repeat(primes));
        let left = |own: &Unknown| match self.time.as_str() {
            "x" => Expr::symbol(&name(own, own.primes)),
            time => Expr::call(&name(own, own.primes), [Expr::symbol(time)]),
        };
        let mut all = self.unknowns.iter().map(|own| (left(own), self.right_side(own))).collect_vec();
        if let Start::At(time, state) = &self.start {
            let names = self.unknowns.iter().flat_map(|own| (0..own.primes).map(move |primes| name(own, primes)));
            let given = names.zip(state).enumerate().filter(|(at, (_, value))| *at < 2 || !value.is_zero());
            all.extend(given.map(|(_, (name, value))| (Expr::call(&name, [time.clone()]), value.clone())));
        }
        all
    }

    pub fn factor(&self, factor: Factor) -> Expr {
        match factor {
            Factor::Time => Expr::symbol(&self.time),
            Factor::Slope => Expr::symbol(&format!("{}'", self.resonant().name)),
            Factor::Quantity(unknown) => Expr::symbol(&self.unknowns[unknown].name),
        }
    }

    fn right_side(&self, own: &Unknown) -> Expr {
        let angle = self.rules.angle(&self.time, &self.resonant().name);
        let modes = Expr::sum(own.modes.iter().map(|mode| mode.at(&angle)));
        let modes = match self.sum.as_ref().filter(|_| own.is_open()) {
            Some((index, 1)) => Expr::bound(Binder::OpenSum, index, modes),
            Some((index, first)) => {
                Expr::bound(Binder::Sum(Rational::from(*first).into(), Constant::Infinity.into()), index, modes)
            }
            None => modes,
        };
        let drift = own.drift.iter().map(|term| {
            let factors = term.factors.iter().map(|&factor| self.factor(factor));
            let amplitude = Expr::product([term.coefficient.clone()].into_iter().chain(factors));
            term.mode.iter().fold(amplitude, |amplitude, mode| super::Forcing { amplitude, ..mode.clone() }.at(&angle))
        });
        Expr::sum([own.constant.clone(), modes].into_iter().chain(drift))
    }
}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.statements().iter().map(|(left, right)| format!("{left} = {right}")).format("; "))
    }
}
