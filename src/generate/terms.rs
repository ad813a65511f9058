//! The tables of terms, as source.

use itertools::Itertools;

use crate::kernel::series::DRIVEN;
use crate::solve::tables::{PhaseTerms, Term};

/// The factors that occur, as `declare` writes each name and number.
pub fn factors(terms: &PhaseTerms, declare: impl Fn(String, u8) -> String) -> String {
    let factors =
        terms.orders.iter().flatten().chain(&terms.driven).flatten().flat_map(|term| &term.1).sorted().dedup();
    factors.map(|&factor| declare(factor_name(factor), factor)).collect()
}

/// One list of terms. `borrow` goes before every list, and `private` before every name.
pub fn list(terms: &[Term], borrow: &str, private: &str) -> String {
    let name = |&factor: &u8| format!("{private}{}", factor_name(factor));
    let term =
        |(coefficient, factors): &Term| format!("({coefficient:?}, {borrow}[{}])", factors.iter().map(name).join(", "));
    let mut lines = terms.chunks(3).map(|line| line.iter().map(term).join(", "));
    format!("        {borrow}[{}],\n", lines.join(&format!(",\n         {}", " ".repeat(borrow.len()))))
}

/// Each order's two lists.
pub fn orders(terms: &PhaseTerms, [open, close]: [char; 2], borrow: &str, private: &str) -> String {
    let order = |order: &[Vec<Term>; 2]| {
        format!("    {open}\n{}    {close},\n", order.iter().map(|own| list(own, borrow, private)).join(""))
    };
    terms.orders.iter().map(order).collect()
}

fn factor_name(factor: u8) -> String {
    match (factor >= DRIVEN, factor % 2, factor % DRIVEN / 2) {
        (false, 0, 0) => "Y".to_owned(),
        (false, 0, k) => format!("T{k}"),
        (false, _, j) => format!("G{j}"),
        (true, 0, k) => format!("U{k}"),
        (true, _, j) => format!("H{}", j.saturating_sub(1)),
    }
}
