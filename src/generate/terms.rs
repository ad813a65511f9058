//! The tables of terms, as source.

use itertools::Itertools;

use crate::numeric::{PhaseTerms, Term};

/// The factors that occur, as `declare` writes each name and number.
pub fn factors(terms: &PhaseTerms, declare: impl Fn(String, u8) -> String) -> String {
    let factors = terms.0.iter().flatten().flatten().flat_map(|term| &term.1).sorted().dedup();
    factors.map(|&factor| declare(factor_name(factor), factor)).collect()
}

/// Each order's two lists. `borrow` goes before every list, and `private` before every name.
pub fn orders(terms: &PhaseTerms, [open, close]: [char; 2], borrow: &str, private: &str) -> String {
    let name = |&factor: &u8| format!("{private}{}", factor_name(factor));
    let term =
        |(coefficient, factors): &Term| format!("({coefficient:?}, {borrow}[{}])", factors.iter().map(name).join(", "));
    let list = |terms: &Vec<Term>| {
        let mut lines = terms.chunks(3).map(|line| line.iter().map(term).join(", "));
        format!("        {borrow}[{}],\n", lines.join(&format!(",\n         {}", " ".repeat(borrow.len()))))
    };
    terms.0.iter().map(|order| format!("    {open}\n{}    {close},\n", order.iter().map(list).join(""))).collect()
}

fn factor_name(factor: u8) -> String {
    match factor {
        0 => "Y".to_owned(),
        _ if factor % 2 == 1 => format!("G{}", factor / 2),
        _ => format!("T{}", factor / 2),
    }
}
