//! What follows a name: an index, a function's argument, the parts of a sum, or nothing.

use itertools::Itertools;
use pest::iterators::{Pair, Pairs};

use super::spelling::{self, Builtin, span_of};
use super::term::{Builder, Items, next_if, power};
use super::{Ast, Range, Reading, Rule, Span, Syntax, error, too_deep};
use crate::algebra::number::ratio;
use crate::expr::names::{is_greek, stem};
use crate::{Constant, Function, Result, limits};

impl<'i> Builder<'i> {
    pub(super) fn name(&mut self, pair: Pair<'i, Rule>, items: &mut Items<'i>) -> Result<Ast> {
        let (span, is_command) = (span_of(&pair), pair.as_str().starts_with('\\'));
        if let Some(constant) = self.spelled_constant(&pair)? {
            return Ok(constant);
        }
        let is_bare = pair.as_str().len() == 1;
        let (name, dots) = spelling::name(pair)?;
        if let Some(unknown) = self.unknown(&name) {
            return Ok(Ast::new(Syntax::Unknown(unknown, dots), span));
        }
        if dots > 0 {
            return Err(error(&span, "only the unknown can have a derivative", "remove the dot"));
        }
        let group = items.peek().filter(|item| item.as_rule() == Rule::group).cloned();
        let square = group.as_ref().is_some_and(|group| group.as_str().starts_with('['));
        let is_called = !self.is_latex && self.text[span.end..].starts_with('(');
        match spelling::builtin(&name) {
            Some(Builtin::Sqrt) if is_command && square => {
                return Err(error(&span, "\\sqrt[n] is not read", "write the root as a power, as in a^(1/3)"));
            }
            // C and S are ordinary names unless a round bracket follows.
            Some(_) if name.len() == 1 && (group.is_none() || (square && span.len() == 1)) => {}
            Some(_) if is_bare && self.reading == Reading::Equation && !is_called => {
                let mend = format!("write {name}*(...) for a product, and Fresnel{name}(...) for the integral");
                return Err(error(&span, format!("`{name}` could be a factor or a Fresnel integral"), mend));
            }
            Some(builtin) => return self.builtin(builtin, span, items),
            None => {}
        }
        if is_command && !self.unknowns.is_empty() && spelling::is_operator(&name) {
            return Err(spelling::unknown_function(&name, &span));
        }
        self.unknowns.iter().try_for_each(|own| spelling::check_not_glued(&name, &own.name, &span))?;
        if let Some(constant) = spelling::constant(&name) {
            return Ok(Ast::new(Syntax::Constant(constant), span));
        }
        let plain = Ast::new(Syntax::Name(name.clone()), span.clone());
        let Some(group) = group else { return Ok(plain) };
        let (whole, adjacent) = (span.start..group.as_span().end(), group.as_span().start() == span.end);
        let holds_unknown = self.holds(&group, |name| self.unknown(name).is_some());
        let is_letter = stem(&name).len() == 1 || is_greek(stem(&name)) || matches!(stem(&name), "dpsi" | "dchi");
        let is_factor = holds_unknown || !adjacent || group.as_str().starts_with(['{', '\\']);
        if is_letter && is_factor && !spelling::is_other_function(&name) {
            return Ok(plain);
        }
        items.next();
        if square && adjacent && !holds_unknown && !spelling::is_other_function(&name) {
            return Ok(Ast::new(Syntax::Indexed(name, Box::new(self.group(group)?)), whole));
        }
        if !self.unknowns.is_empty() {
            return Err(spelling::unknown_function(&name, &span));
        }
        let arguments = self.items(group)?;
        if arguments.iter().any(|item| item.len() > 1) {
            return Err(self.malformed(&arguments, &whole, "arguments are expressions, without `=`"));
        }
        Ok(Ast::new(Syntax::Call(name, arguments.into_iter().flatten().collect()), whole))
    }

    /// A number that only its spelling tells from a parameter: e, a degree, or a constant of `math` and `numpy`.
    fn spelled_constant(&self, pair: &Pair<Rule>) -> Result<Option<Ast>> {
        let (span, text) = (span_of(pair), pair.as_str());
        let member = text.split_once('.').filter(|(module, _)| spelling::is_module(module)).map(|(_, member)| member);
        let of_pi = |multiple| {
            let factors = vec![Ast::number(multiple, &span), Ast::new(Syntax::Constant(Constant::Pi), span.clone())];
            Ast::new(Syntax::Multiply(factors), span.clone())
        };
        Ok(Some(match (text, member) {
            ("\\mathrm{e}" | "\\text{e}" | "\\operatorname{e}", _) | (_, Some("e" | "E")) => {
                let follows_digit = self.text[..span.start].ends_with(|c: char| c.is_ascii_digit());
                if follows_digit && self.text[span.end..].starts_with(['-', '+', '{']) {
                    return Err(error(
                        &span,
                        "this could be an exponent or Euler's number",
                        "write 1e-2, or 1 \\cdot \\mathrm{e}",
                    ));
                }
                Ast::new(Syntax::Function(Function::Exp, Box::new(Ast::number(1, &span))), span)
            }
            ("\\degree" | "Degree", _) => of_pi(ratio(1, 180)),
            ("\\conjugate", _) => Ast::new(Syntax::Conjugate, span),
            ("\\percent", _) => Ast::number(ratio(1, 100), &span),
            (_, Some("tau")) => of_pi(ratio(2, 1)),
            (_, Some(member)) if member != "I" && !spelling::is_reserved(&spelling::name(pair.clone())?.0) => {
                return Err(error(&span, format!("`{text}` is not known"), "write its value, or use a parameter"));
            }
            _ => return Ok(None),
        }))
    }

    /// Whether some name in a bracket passes the test. Only an equation asks.
    pub(super) fn holds(&self, group: &Pair<Rule>, test: impl Fn(&str) -> bool) -> bool {
        let names = || group.clone().into_inner().flatten().filter(|pair| pair.as_rule() == Rule::name);
        !self.unknowns.is_empty() && names().any(|name| spelling::name(name).is_ok_and(|(name, _)| test(&name)))
    }

    fn builtin(&mut self, builtin: Builtin, name: Span, items: &mut Items<'i>) -> Result<Ast> {
        if !matches!(builtin, Builtin::Function(_) | Builtin::Sqrt) {
            let missing = || error(&name, "this name is an operator, and needs a bracket", usage(builtin));
            return self.binder(builtin, name.start, next_if(items, Rule::group).ok_or_else(missing)?);
        }
        // The 2 of cos^2(x), taken alone so that the bracket stays the argument.
        let exponent = match next_if(items, Rule::raise) {
            Some(_) => Some(self.factor(&mut Pairs::single(self.next(items)?).peekable())?),
            None => self.exponent(items)?,
        };
        if exponent.as_ref().is_some_and(|exponent| !matches!(&exponent.kind, Syntax::Number(n) if *n > 0.into())) {
            return Err(error(&name, "this could be a power or an inverse", "put the power after the argument"));
        }
        let argument = match next_if(items, Rule::group) {
            Some(group) => self.group(group)?,
            None => self.bare_argument(builtin, &name, items)?,
        };
        let span = name.start..argument.span.end;
        if matches!(builtin, Builtin::Function(Function::Cos | Function::Sin)) {
            self.unknowns.iter().try_for_each(|own| spelling::check_no_hidden_letter(&argument, &own.name))?;
        }
        let applied = match builtin {
            Builtin::Function(function) => Ast::new(Syntax::Function(function, Box::new(argument)), span),
            _ => Ast { span, ..power(argument, Ast::number(ratio(1, 2), &name)) },
        };
        Ok(exponent.into_iter().fold(applied, power))
    }

    /// The argument of `\cos 2\phi` or `√2`.
    fn bare_argument(&mut self, builtin: Builtin, name: &Span, items: &mut Items<'i>) -> Result<Ast> {
        let continues = |item: &Pair<Rule>, is_first: bool| match item.as_rule() {
            Rule::name => spelling::name(item.clone()).is_ok_and(|(name, _)| spelling::builtin(&name).is_none()),
            Rule::number | Rule::fraction => is_first,
            _ => false,
        };
        let mut factors = Vec::new();
        while items.peek().is_some_and(|item| continues(item, factors.is_empty())) {
            factors.push(self.factor(items)?);
        }
        let goes_on = items.peek().is_some_and(|item| match item.as_rule() {
            Rule::group => {
                self.holds(item, |name| self.unknown(name).is_some())
                    && !self.holds(item, |name| spelling::builtin(name).is_some())
            }
            rule => matches!(rule, Rule::times | Rule::over),
        });
        // In cos nφ the unknown closes the argument, but in sin ψ λ nothing does.
        let names = factors.iter().filter(|factor| !matches!(factor.kind, Syntax::Number(_))).count();
        let is_open = names > 1 && factors.last().is_some_and(|last| !last.has_unknown);
        let unclear = if builtin == Builtin::Sqrt { factors.len() > 1 } else { goes_on || is_open };
        if factors.is_empty() || unclear {
            return Err(error(name, "it is not clear where this function's argument ends", "put it in brackets"));
        }
        Ok(Ast::joined(Syntax::Multiply, factors))
    }

    /// `sum(…)`, `integral(…)` and `diff(…)`.
    fn binder(&mut self, builtin: Builtin, start: usize, group: Pair<'i, Rule>) -> Result<Ast> {
        let span = start..group.as_span().end();
        let mut parts: Vec<_> = group.clone().into_inner().collect();
        let iterator = parts.last().filter(|last| parts.len() == 2 && last.as_str().starts_with('{'));
        let iterator =
            iterator.and_then(|last| last.clone().into_inner().flatten().find(|p| p.as_rule() == Rule::group));
        let mut items = match iterator {
            // Mathematica's Sum[body, {n, from, to}].
            Some(iterator) => {
                let mut range: Vec<Ast> = self.items(iterator)?.into_iter().flatten().collect();
                if range.len() == 2 {
                    range.insert(1, Ast::number(1, &span));
                }
                vec![range, parts.swap_remove(0).into_inner().map(|part| self.expression(part)).collect::<Result<_>>()?]
            }
            None => self.items(group)?,
        };
        let malformed = self.malformed(&items, &span, usage(builtin));
        let body = items.pop().and_then(|body| body.into_iter().exactly_one().ok());
        let mut body = body.filter(|_| !items.is_empty()).ok_or(malformed.clone())?;
        if items.len() > limits::ORDER || (!self.unknowns.is_empty() && builtin != Builtin::Sum) {
            let misplaced = error(&span, "an equation holds only sums", "remove this operator");
            return Err(if builtin == Builtin::Sum { too_deep(&span) } else { misplaced });
        }
        let times = (builtin == Builtin::Derivative && items.len() == 2).then(|| items.swap_remove(1));
        for item in items.into_iter().rev() {
            let range = match (builtin, &item[1..], times.as_deref()) {
                (Builtin::Sum, [], _) => Range::Modes,
                (Builtin::Sum, [from, to], _) => Range::Sum(from.clone(), to.clone()),
                (Builtin::Integral, [from, to], _) => Range::Integral(from.clone(), to.clone()),
                (Builtin::Derivative, [point], Some([times])) => Range::Derivative(point.clone(), times.clone()),
                _ => return Err(malformed),
            };
            let variable = item[0].as_name().ok_or(malformed.clone())?.to_owned();
            body = Ast::new(Syntax::Bound(Box::new(range), variable, Box::new(body)), span.clone());
        }
        Ok(body)
    }

    /// `\sum_n`, which takes the rest of its term.
    pub(super) fn big_sum(&mut self, pair: Pair<'i, Rule>, items: &mut Items<'i>) -> Result<Ast> {
        let span = span_of(&pair);
        let mut parts = pair.into_inner().peekable();
        let index = self.next(&mut parts)?.as_str().chars().map(|c| spelling::small_letter(c).unwrap_or(c)).collect();
        let mut from = None;
        if let Some(relation) = next_if(&mut parts, Rule::relation) {
            let step = Ast::number(i32::from(relation.as_str() == ">"), &span);
            from = Some(Ast::new(Syntax::Add(vec![self.expression(self.next(&mut parts)?)?, step]), span.clone()));
        }
        let to = if parts.peek().is_some() { Some(self.factor(&mut parts)?) } else { None };
        let infinity = Ast::new(Syntax::Constant(Constant::Infinity), span.clone());
        let range = match (from, to) {
            (None, None) => Range::Modes,
            (from, to) => Range::Sum(from.unwrap_or(Ast::number(1, &span)), to.unwrap_or(infinity)),
        };
        if items.peek().is_none() {
            return Err(error(&span, "nothing follows this sum", "write its terms after it"));
        }
        let body = self.product(items)?;
        let span = span.start..body.span.end;
        Ok(Ast::new(Syntax::Bound(Box::new(range), index, Box::new(body)), span))
    }
}

fn usage(builtin: Builtin) -> &'static str {
    match builtin {
        Builtin::Integral => "write integral(t = from..to, body)",
        Builtin::Derivative => "write diff(w = point, times, body)",
        _ => "write sum(n, body) or sum(n = 1..10, body)",
    }
}
