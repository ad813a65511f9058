//! Factors side by side that are more likely meant as a function, a derivative or a name.

use pest::iterators::Pair;

use super::spelling::span_of;
use super::term::Builder;
use super::{Ast, Rule, Span, Syntax, error};
use crate::Result;

impl Builder<'_> {
    /// Whether this is a slope or a driven quantity, which may be a factor of a term.
    pub(super) fn can_drift(&self, unknown: usize, order: usize) -> bool {
        order + 1 == self.unknowns[unknown].primes && (order > 0 || self.unknowns.len() > 1)
    }

    /// For the bracket after such a factor.
    pub(super) fn check_is_product(&self, factor: &Span, group: &Pair<Rule>) -> Result<()> {
        let is_apart = self.text[factor.end..group.as_span().start()].contains(char::is_whitespace);
        if is_apart || self.holds(group, |name| self.unknown(name).is_some()) {
            return Ok(());
        }
        let mend = "write * before it for a product, or use a parameter for the value at another time";
        Err(error(&span_of(group), "this could be a factor or an argument", mend))
    }

    /// For a factor that follows a name with no operator. `after` is the text from the name's end.
    pub(super) fn check_after_name(&self, name: &str, after: &str, factor: &Ast) -> Result<()> {
        let base = if let Syntax::Power(base, _) = &factor.kind { base } else { factor };
        let is_bracket = self.text[factor.span.start..].starts_with(['(', '[']);
        let is_sized = is_bracket && !self.unknowns.is_empty() && after.starts_with("\\left");
        let function = format!("{name} could be a function or a factor");
        let (cause, mend) = match base.kind {
            Syntax::Unknown(unknown, order) if is_bracket && self.can_drift(unknown, order) => {
                (function, "write * for a product, or the function's first terms as in F_0 + F_1*E")
            }
            _ if is_sized && factor.as_name().is_some() => {
                (function, "write \\cdot for a product, or one symbol for its value")
            }
            _ if is_sized && matches!(name, "O" | "Ocal") && !factor.has_unknown => {
                ("this could be an order of magnitude or a product".into(), "leave it out, or write \\cdot")
            }
            Syntax::Unknown(unknown, order)
                if matches!(name, "delta" | "Delta")
                    && self.unknowns.len() > 1
                    && order == self.unknowns[unknown].primes =>
            {
                (
                    format!("{name} could be a factor or a part of this name"),
                    "name the unknown with one letter, or write *",
                )
            }
            _ => return Ok(()),
        };
        Err(error(&factor.span, cause, mend))
    }

    /// Refuses a fraction such as dΩ/dE, whose d would cancel.
    pub(super) fn check_is_quotient(&self, parts: [&Ast; 2], span: &Span) -> Result<()> {
        let starts_with_d = |part: &Ast| matches!(&part.kind, Syntax::Multiply(all) if all[0].as_name() == Some("d"));
        if self.unknowns.is_empty() || !parts.into_iter().all(starts_with_d) {
            return Ok(());
        }
        Err(error(span, "this derivative is not one of an unknown by the time", "use one symbol for its value"))
    }
}
