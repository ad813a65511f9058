//! The text format: cornu's own syntax.

use std::fmt::{self, Write as _};
use std::ops::Range;

use dashu_int::UBig;
use dashu_int::ops::UnsignedAbs;
use rustc_hash::FxHashMap;

use super::fraction::{
    Fraction, Power, Side, Sign, in_place, is_first_power, is_root, is_short_sum, is_tight, is_unit, open_sums,
};
use crate::algebra::number::is_negative;
use crate::{Binder, Constant, Expr, Node};

pub const WIDTH: usize = 116;
pub const INDENT: &str = "\n                    ";

/// The most text of shared subtrees to keep.
const MEMO_BYTES: usize = 1 << 20;

/// Shared subtrees are printed once, and copied after that. Holding them keeps their addresses theirs.
/// It holds no sum that could stand above a fraction line.
#[derive(Default)]
pub struct Memo {
    places: FxHashMap<usize, (Expr, Range<usize>)>,
    text: String,
    /// Room to print in, which saves each part from growing its own.
    scratch: String,
}

impl Memo {
    fn get(&self, expr: &Expr) -> Option<Range<usize>> {
        Some(self.places.get(&expr.shared_address()?)?.1.clone())
    }
}

#[derive(Default)]
struct Printer {
    out: String,
    /// Where the current line began, which for the first is before `out` does.
    line_start: isize,
    /// How many sums enclose this point; `None` where lines must not break.
    depth: Option<usize>,
    memo: Memo,
}

impl Printer {
    #[inline(always)]
    fn push(&mut self, text: &str) {
        self.out.push_str(text);
    }

    fn number(&mut self, number: &UBig) {
        match u64::try_from(number) {
            Ok(digit @ ..10) => self.out.push(char::from(b'0' + digit as u8)),
            Ok(small) => self.push(itoa::Buffer::new().format(small)),
            Err(_) => _ = write!(self.out, "{number}"),
        }
    }

    fn expr(&mut self, expr: &Expr) {
        match expr.as_number() {
            Some(number) if is_tight(expr) => self.number(&number.numerator().unsigned_abs()),
            _ => self.sum(expr.terms(), true),
        }
    }

    fn sum(&mut self, terms: &[Expr], is_first: bool) {
        let outer = self.depth;
        let indent =
            outer.filter(|&depth| terms.len() > 2 || (depth == 0 && terms.len() > 1)).map(|depth| depth.min(3) + 1);
        self.depth = indent.or(outer.map(|depth| depth.max(1)));
        for (at, term) in terms.iter().enumerate() {
            let (start, line_start) = (self.out.len(), self.line_start);
            self.term(term, is_first && at == 0);
            let Some(indent) = indent.filter(|_| at > 0) else { continue };
            if self.line_start == line_start && self.out.len() as isize - line_start > WIDTH as isize {
                self.out.insert_str(start, &INDENT[..4 * indent]);
                self.line_start = start as isize + 1;
            } else if self.line_start != line_start && indent <= 2 {
                // A term that needs several lines starts on its own, and so has to be laid out again.
                self.out.truncate(start);
                self.push(&INDENT[..4 * indent]);
                self.line_start = start as isize + 1;
                self.term(term, false);
            }
        }
        self.depth = outer;
    }

    fn sign(&mut self, sign: Sign, is_first: bool) {
        self.push(sign.spelt(if is_first { ["", "-", "±", "∓"] } else { [" + ", " - ", " ± ", " ∓ "] }));
    }

    /// Nearly all terms of a long formula have their factors in place already, and are spared the sorting.
    fn term(&mut self, term: &Expr, is_first: bool) {
        let (coefficient, factors) = term.split_coefficient();
        let Some((above, after)) = in_place(factors, |sum| self.memo.get(sum).is_some()) else {
            return self.fraction(term, is_first);
        };
        self.sign(Sign { is_double: false, is_negative: is_negative(coefficient) }, is_first);
        let has_number = !is_unit(coefficient.numerator()) || factors.is_empty();
        if has_number {
            self.number(&coefficient.numerator().unsigned_abs());
        }
        let (above, after) = if above.is_empty() && !has_number { (after, above) } else { (above, after) };
        self.factors(above, has_number);
        if !coefficient.denominator().is_one() {
            self.push("/");
            self.number(coefficient.denominator());
        }
        self.factors(after, true);
    }

    #[inline(always)]
    fn factors(&mut self, factors: &[Expr], follows: bool) {
        for (at, factor) in factors.iter().enumerate() {
            if follows || at > 0 {
                self.push("*");
            }
            match factor.node() {
                Node::Power(..) => self.powers(&[factor.split_power()], false),
                Node::Constant(_) | Node::Symbol(_, None) => self.atom(factor),
                _ => self.base(factor),
            }
        }
    }

    fn fraction(&mut self, term: &Expr, is_first: bool) {
        let Fraction { sign, above, below, after } = &Fraction::new(term);
        self.sign(*sign, is_first);
        // With nothing above the line, the brackets and functions go there, which saves a "1*".
        let (first, last) = if above.count() == 0 { (&after[..], &[][..]) } else { (&[][..], &after[..]) };
        match (above.count(), first) {
            (0, []) => self.push("1"),
            (0, _) => self.powers(first, false),
            _ => self.side(above),
        }
        if below.count() > 0 {
            self.push(if below.count() > 1 { "/(" } else { "/" });
            self.side(below);
            self.push(if below.count() > 1 { ")" } else { "" });
        }
        self.powers(last, true);
    }

    fn side(&mut self, side: &Side) {
        if !side.number.is_one() {
            self.number(&side.number);
        }
        let opening = if side.number.is_one() { "sqrt(" } else { "*sqrt(" };
        for (at, base) in side.under_root.iter().enumerate() {
            self.push(if at == 0 { opening } else { "*" });
            if side.under_root.len() > 1 { self.base(base) } else { self.expr(base) }
        }
        self.push(if side.under_root.is_empty() { "" } else { ")" });
        self.powers(&side.powers, side.count() > side.powers.len());
    }

    fn powers(&mut self, powers: &[Power], follows: bool) {
        for (at, &(base, exponent)) in powers.iter().enumerate() {
            if follows || at > 0 {
                self.push("*");
            }
            if is_root(exponent) {
                self.call("sqrt", std::slice::from_ref(base));
            } else if !is_first_power(exponent) {
                self.base(base);
                let is_whole = exponent.denominator().is_one();
                self.push(if is_whole { "^" } else { "^(" });
                self.number(&exponent.numerator().unsigned_abs());
                if !is_whole {
                    _ = write!(self.out, "/{})", exponent.denominator());
                }
            } else if matches!(base.node(), Node::Power(..) | Node::Decimal(_)) {
                self.atom(base);
            } else {
                self.base(base);
            }
        }
    }

    /// Something that can take an exponent.
    fn base(&mut self, base: &Expr) {
        if let Some(place) = self.memo.get(base) {
            return self.out.push_str(&self.memo.text[place]);
        }
        // A short one never breaks, so its text is the same wherever it stands, and whatever the memo holds.
        let is_short = match base.node() {
            Node::Sum(terms) => {
                terms.len() <= 2 && terms.iter().flat_map(Expr::factors).all(|factor| factor.terms().len() <= 2)
            }
            node => matches!(node, Node::Function(..) | Node::Symbol(_, Some(_))),
        };
        if !is_short {
            return self.bracketed(base);
        }

        let (start, depth) = (self.out.len(), self.depth.take());
        self.bracketed(base);
        self.depth = depth;
        if let Some(address) = base.shared_address().filter(|_| !is_short_sum(base)) {
            let from = self.memo.text.len();
            self.memo.text.push_str(&self.out[start..]);
            self.memo.places.insert(address, (base.clone(), from..self.memo.text.len()));
        }
    }

    fn bracketed(&mut self, base: &Expr) {
        if is_tight(base) || matches!(base.node(), Node::Bound(..)) {
            self.atom(base);
        } else {
            self.push("(");
            self.expr(base);
            self.push(")");
        }
    }

    fn unbroken(&mut self, expr: &Expr) {
        let depth = self.depth.take();
        self.expr(expr);
        self.depth = depth;
    }

    #[inline(always)]
    fn call(&mut self, name: &str, arguments: &[Expr]) {
        self.push(name);
        for (at, argument) in arguments.iter().enumerate() {
            self.push(if at == 0 { "(" } else { ", " });
            self.unbroken(argument);
        }
        self.push(")");
    }

    fn atom(&mut self, expr: &Expr) {
        match expr.node() {
            Node::Constant(Constant::Pi) => self.push("pi"),
            Node::Constant(Constant::EulerGamma) => self.push("euler_gamma"),
            Node::Constant(Constant::Infinity) => self.push("inf"),
            Node::Decimal(digits) => self.push(digits),
            Node::Symbol(name, index) => {
                self.push(name);
                if let Some(index) = index {
                    self.push("[");
                    self.unbroken(index);
                    self.push("]");
                }
            }
            Node::Function(function, argument) => self.call(function.name(), std::slice::from_ref(argument)),
            Node::Call(name, arguments) => self.call(name, arguments),
            Node::Power(base, exponent) => {
                self.base(base);
                self.push("^");
                self.base(exponent);
            }
            Node::Bound(binder, variable, body) => {
                let (indices, inside) = open_sums(expr);
                self.push(&match binder {
                    Binder::OpenSum => format!("sum({}, ", indices.join(", ")),
                    Binder::Sum(from, to) => format!("sum({variable} = {from}..{to}, "),
                    Binder::Integral(from, to) => format!("integral({variable} = {from}..{to}, "),
                    Binder::Derivative(point, times) => format!("diff({variable} = {point}, {times}, "),
                });
                self.expr(if indices.is_empty() { body } else { inside });
                self.push(")");
            }
            _ => self.expr(expr),
        }
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut printer = Printer::default();
        printer.expr(self);
        f.write_str(&printer.out)
    }
}

/// The terms with each sign as an operator, broken into lines, of which the first already holds `column` bytes.
pub fn continued(terms: &[Expr], column: usize, memo: &mut Memo) -> String {
    let (out, line_start) = (std::mem::take(&mut memo.scratch), -(column as isize));
    let mut printer = Printer { out, line_start, depth: Some(0), memo: std::mem::take(memo) };
    printer.sum(terms, false);
    if printer.memo.text.len() < MEMO_BYTES {
        *memo = printer.memo;
    }
    if printer.out.len() > MEMO_BYTES {
        return printer.out;
    }
    let text = printer.out.clone();
    printer.out.clear();
    memo.scratch = printer.out;
    text
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn a_term_in_place_reads_as_its_fraction_does() {
        let factors = "1 | -1 | 3 | -2/7 | 1/5 | sqrt(6) | 2^(1/3) | pi | sqrt(pi) | pi^(3/2) | 0.25 | x | x^2 | sqrt(x) \
            | 1/y | a[n] | x^n | sin(x) | C(x)^2 | sqrt(S(x)) | n + m | sqrt(3) - 1 | cos(x) + x | ±1";
        let factors: Vec<Expr> = factors.split('|').map(|factor| factor.parse().unwrap()).collect();
        let mut in_order = 0;
        for chosen in std::iter::repeat_n(&factors, 3).multi_cartesian_product() {
            let term = Expr::product(chosen.into_iter().cloned());
            let (mut short, mut long) = (Printer::default(), Printer::default());
            // The second time, the memo holds what is shared.
            for is_first in [true, false] {
                short.term(&term, is_first);
                long.fraction(&term, is_first);
            }
            assert_eq!(short.out, long.out);
            in_order += usize::from(in_place(term.split_coefficient().1, |_| false).is_some());
        }
        assert!(in_order > 1000);
    }
}
