//! Binds the flat terms of the grammar: primes, powers and implicit products. What could be read two ways is refused.

use std::iter::Peekable;

use itertools::Itertools;
use pest::iterators::{Pair, Pairs};

use super::spelling::{self, span_of};
use super::{Ast, Primed, Reading, Rule, Span, Syntax, decimal_comma, error, too_deep};
use crate::{Constant, Error, Function, Result, limits};

pub(super) type Items<'i> = Peekable<Pairs<'i, Rule>>;

pub struct Builder<'i> {
    pub(super) text: &'i str,
    pub(super) reading: Reading,
    pub(super) is_latex: bool,
    pub unknowns: Vec<Primed>,
    pub time: Option<String>,
    /// Where the time first stands as an argument, for as long as only factors that drift have had one.
    pub doubtful_time: Option<Span>,
    depth: usize,
}

pub(super) fn next_if<'i>(items: &mut Items<'i>, rule: Rule) -> Option<Pair<'i, Rule>> {
    items.next_if(|item| item.as_rule() == rule)
}

pub(super) fn first_name(pair: Pair<Rule>) -> Option<Pair<Rule>> {
    Pairs::single(pair).flatten().find(|pair| pair.as_rule() == Rule::name)
}

pub(super) fn power(base: Ast, exponent: Ast) -> Ast {
    let span = base.span.start..exponent.span.end.max(base.span.end);
    match &base.kind {
        Syntax::Function(Function::Exp, one) if matches!(&one.kind, Syntax::Number(number) if number.is_one()) => {
            Ast::new(Syntax::Function(Function::Exp, Box::new(exponent)), span)
        }
        _ => Ast::new(Syntax::Power(Box::new(base), Box::new(exponent)), span),
    }
}

fn reciprocal(divisor: Ast) -> Ast {
    let span = divisor.span.clone();
    Ast::new(Syntax::Reciprocal(Box::new(divisor)), span)
}

impl<'i> Builder<'i> {
    pub fn new(text: &'i str, reading: Reading, is_latex: bool, unknowns: Vec<Primed>) -> Self {
        Self { text, reading, is_latex, unknowns, time: None, doubtful_time: None, depth: 0 }
    }

    pub fn expression(&mut self, pair: Pair<'i, Rule>) -> Result<Ast> {
        let mut items = pair.into_inner().peekable();
        let (mut terms, mut open_ended): (Vec<Ast>, _) = (Vec::new(), false);
        while items.peek().is_some() {
            let signs = signs(&mut items)?;
            let term = self.next(&mut items)?;
            let starts_with_sum = term.clone().into_inner().peek().is_some_and(|item| item.as_rule() == Rule::big_sum);
            let is_unsigned = signs.is_empty();
            let term = self.product(&mut term.into_inner().peekable())?;
            let term = Ast::joined(Syntax::Multiply, signs.into_iter().chain([term]).collect());
            let uses = |index: &str, part: &Ast| part.as_name().is_some_and(|name| name.split('_').contains(&index));
            // A written Σ reaches over the following terms that use its index.
            if let Some(Ast { kind: Syntax::Bound(_, index, body), span, has_unknown }) = terms.last_mut()
                && open_ended
                && !starts_with_sum
                && term.find(&|part| uses(index, part)).is_some()
            {
                (span.end, *has_unknown) = (term.span.end, *has_unknown || term.has_unknown);
                let mut parts = match std::mem::replace(&mut **body, Ast::number(0, span)) {
                    Ast { kind: Syntax::Add(parts), .. } => parts,
                    single => vec![single],
                };
                parts.push(term);
                **body = Ast { has_unknown: *has_unknown, kind: Syntax::Add(parts), span: span.clone() };
                continue;
            }
            open_ended = starts_with_sum && is_unsigned;
            terms.push(term);
        }
        Ok(Ast::joined(Syntax::Add, terms))
    }

    pub(super) fn next(&self, items: &mut Items<'i>) -> Result<Pair<'i, Rule>> {
        items.next().ok_or_else(|| {
            let end = self.text.trim_end().len();
            error(&(end..end), "a term is missing", "complete the expression")
        })
    }

    pub(super) fn product(&mut self, items: &mut Items<'i>) -> Result<Ast> {
        let (mut factors, mut after_division) = (vec![self.visible_factor(items)?], false);
        while let Some(item) = items.peek() {
            let (rule, span) = (item.as_rule(), span_of(item));
            if matches!(rule, Rule::times | Rule::over) {
                items.next();
                factors.extend(signs(items)?);
                let factor = self.visible_factor(items)?;
                after_division = rule == Rule::over;
                factors.push(if after_division { reciprocal(factor) } else { factor });
                continue;
            }
            if rule == Rule::number {
                let mend = "write *, ^ or _ before it; in LaTeX, a script of several characters needs braces";
                return Err(error(&span, "an operator is missing before this number", mend));
            }
            let is_fortran = self.text[..span.start].ends_with(|c: char| c.is_ascii_digit())
                && matches!(self.text.as_bytes()[span.start..], [b'd' | b'D', b'+' | b'-', b'0'..=b'9', ..]);
            if is_fortran {
                return Err(error(&span, "this could be an exponent or a name", "write 1e-2, or 1*d - 2"));
            }
            let factor = self.visible_factor(items)?;
            let is_whole = |part: &Ast| matches!(&part.kind, Syntax::Number(number) if number.denominator().is_one());
            if let (Rule::fraction, Syntax::Multiply(parts)) = (rule, &factor.kind)
                && let [top, Ast { kind: Syntax::Reciprocal(bottom), .. }] = &parts[..]
                && factors.last().is_some_and(is_whole)
                && is_whole(top)
                && is_whole(bottom)
            {
                let cause = "this could be a mixed number or a product";
                return Err(error(&span, cause, "write \\cdot before it, or one fraction"));
            }
            if rule == Rule::group && matches!(factor.kind, Syntax::Number(_)) {
                let cause = "this could be a factor, an argument or an equation's number";
                return Err(error(&span, cause, "remove it, or write * before it"));
            }
            if let Some(Ast { kind: Syntax::Name(name), span: before, .. }) = factors.last() {
                self.check_after_name(name, &self.text[before.end..], &factor)?;
            }
            // No equation divides by a mode, so 1/2 cos(phi) has only one reading.
            let is_mode = |part: &Ast| part.has_unknown && matches!(part.kind, Syntax::Function(..));
            if after_division && factor.find(&is_mode).is_none() {
                let cause = "this factor could stand above or below the line";
                return Err(error(&factor.span, cause, "write 1/2*a or 1/(2*a), not 1/2a"));
            }
            factors.push(factor);
        }
        Ok(Ast::joined(Syntax::Multiply, factors))
    }

    /// TeX does not show braces, so `{a + b}c` is typeset as a + bc.
    fn visible_factor(&mut self, items: &mut Items<'i>) -> Result<Ast> {
        let braces = items.peek().filter(|item| self.is_latex && item.as_str().starts_with('{')).cloned();
        let mut inside = braces.iter().flat_map(|group| group.clone().into_inner()).flat_map(Pair::into_inner);
        if let Some(sum) =
            inside.find(|sum| sum.clone().into_inner().filter(|part| part.as_rule() == Rule::term).count() > 1)
        {
            return Err(error(&span_of(&sum), "braces around a sum are not typeset", "use round brackets"));
        }
        self.factor(items)
    }

    /// An operand with its primes and powers. Every recursion passes through here.
    pub(super) fn factor(&mut self, items: &mut Items<'i>) -> Result<Ast> {
        let first = self.next(items)?;
        self.depth += 1;
        if self.depth > limits::NESTING + 1 {
            return Err(too_deep(&span_of(&first)));
        }
        let mut base = self.operand(first, items)?;
        if let Syntax::Unknown(unknown, order) = base.kind {
            base = self.derivative(unknown, order, base.span, items)?;
        }
        if let Some(prime) = next_if(items, Rule::prime) {
            let cause = "only a name can be primed";
            return Err(error(&span_of(&prime), cause, "write it as phi'' or omega'"));
        }
        let factor = self.exponent(items)?.into_iter().fold(base, power);
        self.depth -= 1;
        Ok(factor)
    }

    pub(super) fn exponent(&mut self, items: &mut Items<'i>) -> Result<Option<Ast>> {
        if let Some(digits) = next_if(items, Rule::superscript) {
            return Ok(Some(Ast::number(spelling::number(&digits, self.reading.digits())?, &span_of(&digits))));
        }
        if let Some(label) = next_if(items, Rule::label) {
            return Err(error(&span_of(&label), "this could be a label or a power", "use a subscript, or write ^r"));
        }
        if next_if(items, Rule::raise).is_none() {
            return Ok(None);
        }
        let mut factors = signs(items)?;
        factors.push(self.factor(items)?);
        Ok(Some(Ast::joined(Syntax::Multiply, factors)))
    }

    /// The labels, primes and argument that may follow the unknown, in any order.
    fn derivative(&mut self, unknown: usize, mut order: usize, mut span: Span, items: &mut Items<'i>) -> Result<Ast> {
        let unknowns: Vec<String> = self.unknowns.iter().map(|own| own.name.clone()).collect();
        let is_argument = |group: &Pair<Rule>| {
            let inside = &group.as_str()[1..group.as_str().len() - 1];
            first_name(group.clone()).is_some_and(|name| {
                let rest = inside.replacen(name.as_str(), "", 1).replace("\\right", "").replace("\\big", "");
                rest.trim().is_empty() && spelling::name(name).is_ok_and(|(name, _)| !unknowns.contains(&name))
            })
        };
        let follows = |item: &Pair<Rule>| match item.as_rule() {
            Rule::group => item.as_str().starts_with(['(', '[']) && is_argument(item),
            rule => matches!(rule, Rule::label | Rule::prime),
        };
        let (had_time, mut has_argument) = (self.time.is_some(), false);
        while let Some(item) = items.next_if(follows) {
            has_argument |= item.as_rule() == Rule::group;
            span.end = item.as_span().end();
            match item.as_rule() {
                Rule::prime => order += spelling::ticks(item),
                Rule::group => first_name(item).map_or(Ok(()), |name| self.declare_time(unknown, name))?,
                _ => {}
            }
        }
        // A slope or a quantity may be a factor, and there a bracket after it may ask for its value at another time.
        let is_factor = self.can_drift(unknown, order);
        match items.peek().filter(|item| item.as_rule() == Rule::group && item.as_str().starts_with(['(', '['])) {
            _ if has_argument && !is_factor => self.doubtful_time = None,
            _ if has_argument && !had_time => self.doubtful_time = Some(span.clone()),
            Some(group) if is_factor && !has_argument => self.check_is_product(&span, group)?,
            _ => {}
        }
        Ok(Ast::new(Syntax::Unknown(unknown, order), span))
    }

    fn declare_time(&mut self, unknown: usize, name: Pair<Rule>) -> Result<()> {
        let (span, (name, _), unknown) = (span_of(&name), spelling::name(name)?, &self.unknowns[unknown].name);
        let declared = self.time.get_or_insert(name.clone());
        if *declared != name || spelling::constant(&name).is_some() {
            let cause = format!("{unknown}({name}) does not agree with {unknown}({declared}) as a function of time");
            return Err(error(&span, cause, "use one name for the time, and write * for a product"));
        }
        Ok(())
    }

    fn operand(&mut self, pair: Pair<'i, Rule>, items: &mut Items<'i>) -> Result<Ast> {
        let span = span_of(&pair);
        match pair.as_rule() {
            Rule::number | Rule::figure => Ok(Ast::number(spelling::number(&pair, self.reading.digits())?, &span)),
            Rule::group => self.group(pair),
            Rule::name => self.name(pair, items),
            Rule::big_sum => self.big_sum(pair, items),
            Rule::fraction => {
                let mut parts = pair.into_inner().map(|part| self.factor(&mut Pairs::single(part).peekable()));
                let (top, bottom) =
                    parts.next_tuple().ok_or_else(|| error(&span, "a fraction has two parts", "give both"))?;
                let (top, bottom) = (top?, bottom?);
                self.check_is_quotient([&top, &bottom], &span)?;
                Ok(Ast::new(Syntax::Multiply(vec![top, reciprocal(bottom)]), span))
            }
            _ => Err(error(&span, format!("`{}` is not expected here", pair.as_str()), "add brackets or remove it")),
        }
    }

    pub(super) fn unknown(&self, name: &str) -> Option<usize> {
        self.unknowns.iter().position(|own| own.name == name)
    }

    /// Each item of a bracket, as its one to three expressions: `a`, `a = b` or `a = b..c`.
    pub(super) fn items(&mut self, group: Pair<'i, Rule>) -> Result<Vec<Vec<Ast>>> {
        group.into_inner().map(|item| item.into_inner().map(|part| self.expression(part)).collect()).collect()
    }

    pub(super) fn malformed(&self, items: &[Vec<Ast>], span: &Span, mend: &str) -> Error {
        let comma = items.iter().rev().find_map(|item| decimal_comma(self.text, item[0].span.start));
        comma.unwrap_or_else(|| error(span, "this bracket has the wrong parts", mend))
    }

    pub(super) fn group(&mut self, group: Pair<'i, Rule>) -> Result<Ast> {
        let span = span_of(&group);
        let mut items = self.items(group)?;
        if items.len() > 1 || items[0].len() > 1 {
            return Err(self.malformed(&items, &span, "it takes one expression, without `,` or `=`"));
        }
        Ok(Ast { span, ..items.swap_remove(0).swap_remove(0) })
    }
}

/// A run of signs, as factors.
fn signs(items: &mut Items) -> Result<Vec<Ast>> {
    let (mut negative, mut double, mut span) = (false, false, 0..0);
    while let Some(sign) = next_if(items, Rule::sign) {
        let between = if negative { &sign.get_input()[span.end..sign.as_span().start()] } else { "" };
        if between.contains("\\\\") || between.contains('\n') {
            return Err(error(&span, "this sign could be repeated after the line break, or doubled", "write it once"));
        }
        negative ^= !matches!(sign.as_str(), "+" | "±" | "\\pm");
        double ^= matches!(sign.as_str(), "±" | "∓" | "\\pm" | "\\mp");
        span = span_of(&sign);
    }
    let double = double.then(|| Ast::new(Syntax::Constant(Constant::PlusMinus), span.clone()));
    Ok(negative.then(|| Ast::number(-1, &span)).into_iter().chain(double).collect())
}
