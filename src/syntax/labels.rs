//! An equation's number that is pasted with it, as in `(2a) E' = …` or `… cos(phi) \qquad (A1)`.

use pest::iterators::Pair;

use super::spelling::{self, span_of};
use super::term::Builder;
use super::{Rule, error};
use crate::Result;

/// Whether this is set like 2, 3.2, 2a or A1.
fn is_label(text: &str) -> bool {
    let text = text.strip_prefix(|c: char| c.is_ascii_uppercase()).unwrap_or(text);
    let number = text.strip_suffix(|c| matches!(c, 'a'..='h')).unwrap_or(text);
    number.starts_with(|c| matches!(c, '1'..='9')) && number.chars().all(|c| c.is_ascii_digit() || c == '.')
}

/// Whether a bracket beside this item multiplies it with no operator.
fn is_factor(item: &Pair<Rule>) -> bool {
    match item.as_rule() {
        Rule::name => spelling::name(item.clone()).is_ok_and(|(name, _)| spelling::builtin(&name).is_none()),
        rule => !matches!(rule, Rule::raise | Rule::times | Rule::over | Rule::sign),
    }
}

impl Builder<'_> {
    /// Refuses a label that stands apart. One space is also how factors are written, so that gives a warning.
    pub(super) fn check_labels(&self, statement: &Pair<Rule>) -> Result<Vec<String>> {
        let terms = || statement.clone().into_inner().flat_map(Pair::into_inner);
        let first: Vec<_> = terms().next().into_iter().flat_map(Pair::into_inner).take(2).collect();
        let last: Vec<_> = terms().next_back().into_iter().flat_map(Pair::into_inner).rev().take(2).collect();
        let mut warnings = Vec::new();
        for (end, is_first) in [(first, true), (last, false)] {
            let [group, beside] = &end[..] else { continue };
            let Some(label) = group.as_str().strip_prefix('(').and_then(|text| text.strip_suffix(')')) else {
                continue;
            };
            if !is_label(label) || !is_factor(beside) || self.holds(group, |name| self.unknown(name).is_some()) {
                continue;
            }
            let (left, right) = if is_first { (group, beside) } else { (beside, group) };
            let gap = &self.text[span_of(left).end..span_of(right).start];
            let is_apart = ["  ", "\t", "\n", "quad", "&", "$"].iter().any(|wide| gap.contains(wide));
            if is_apart || (is_first && gap.starts_with(' ') && label.parse::<u32>().is_ok()) {
                let cause = "this could be a factor or an equation's number";
                return Err(error(&span_of(group), cause, "remove it, or write *"));
            }
            if !gap.is_empty() {
                warnings.push(format!("({label}) is taken as a factor; if it is the equation's number, remove it"));
            }
        }
        Ok(warnings)
    }
}
