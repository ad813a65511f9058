//! An equation's side as a linear combination of the few things that may depend on the unknown.

use crate::syntax::{Ast, Kind, Lowering, Range, Span};
use crate::{Constant, Error, ErrorKind, Expr, Function, Result, limits};

/// An open sum's index, and the least mode number it allows.
pub type Index = (String, u32);

#[derive(Clone)]
pub enum Piece {
    One,
    /// The unknown, differentiated so many times.
    Unknown(usize),
    /// cos(rate · unknown − phase).
    Wave {
        rate: Expr,
        phase: Expr,
        is_sine: bool,
        index: Option<Index>,
    },
}

#[derive(Clone)]
pub struct Term {
    pub coefficient: Expr,
    pub piece: Piece,
    pub span: Span,
}

pub fn outside(span: &Span, cause: impl Into<String>, mend: impl Into<String>) -> Error {
    Error::new(ErrorKind::Equation, cause, mend).at(span)
}

pub fn terms(lowering: &mut Lowering, ast: &Ast, unknown: &str) -> Result<Vec<Term>> {
    let span = &ast.span;
    let single = |coefficient, piece| Ok(vec![Term { coefficient, piece, span: span.clone() }]);
    let family =
        format!("each mode must be amplitude*cos(...) or amplitude*sin(...), with an argument linear in {unknown}");
    lowering.charge(1, span)?;
    match &ast.kind {
        _ if !ast.has_unknown => single(lowering.expr(ast)?, Piece::One),
        Kind::Unknown(order) => single(1.into(), Piece::Unknown(*order)),
        Kind::Add(parts) => concatenated(parts.iter().map(|part| terms(lowering, part, unknown)), span),
        Kind::Multiply(factors) => {
            let (mut scale, mut inner, mut length) = (Vec::new(), None, 0);
            for factor in factors {
                if !factor.has_unknown {
                    scale.push(lowering.expr(factor)?);
                    length += factor.span.len();
                } else if inner.replace(terms(lowering, factor, unknown)?).is_some() {
                    return Err(outside(
                        &factor.span,
                        format!("two factors of this product depend on {unknown}"),
                        family,
                    ));
                }
            }
            let (scale, inner) = (lowering.product(scale, span)?, inner.unwrap_or_default());
            lowering.charge((inner.len() - 1) * (1 + length / 4), span)?;
            let scaled = |term: Term| {
                let span =
                    if length > 0 && factors.len() > 1 && is_alone(&term, factors) { span.clone() } else { term.span };
                Ok(Term {
                    coefficient: lowering.product(vec![scale.clone(), term.coefficient], &span)?,
                    piece: term.piece,
                    span,
                })
            };
            inner.into_iter().map(scaled).collect()
        }
        Kind::Function(function @ (Function::Cos | Function::Sin), argument) => {
            let (mut rate, mut phase) = (Vec::new(), Vec::new());
            for term in terms(lowering, argument, unknown)? {
                match term.piece {
                    Piece::One => phase.push(term.coefficient.distribute(&(-1).into())),
                    Piece::Unknown(0) if !rate.is_empty() => {
                        let mend =
                            "collect its terms; for a phase use another letter, since both shapes of phi are one";
                        return Err(outside(&term.span, format!("{unknown} stands twice in this argument"), mend));
                    }
                    Piece::Unknown(0) => rate.push(term.coefficient),
                    _ => return Err(outside(&term.span, format!("this argument is not linear in {unknown}"), family)),
                }
            }
            let (rate, phase) = (lowering.sum(rate, span)?, lowering.sum(phase, span)?);
            single(1.into(), Piece::Wave { rate, phase, is_sine: *function == Function::Sin, index: None })
        }
        Kind::Bound(range, index, body) => match &**range {
            Range::Sum(from, to) if !matches!(to.kind, Kind::Constant(Constant::Infinity)) => {
                let indices = lowering.indices(from, to)?;
                concatenated(
                    indices.map(|n| lowering.within(index, Some(n), |inner| terms(inner, body, unknown))),
                    span,
                )
            }
            Range::Sum(from, _) => {
                let first = u32::try_from(lowering.whole_number(from)?.numerator()).ok();
                let first = first.filter(|first| (1..=limits::MODES).contains(first));
                let first = first
                    .ok_or_else(|| outside(&from.span, "mode numbers run from 1 to 1000", "start the sum at 1"))?;
                open_sum(lowering, (index.clone(), first), body, unknown)
            }
            _ => open_sum(lowering, (index.clone(), 1), body, unknown),
        },
        Kind::Power(..) => Err(outside(span, format!("this power is not linear in {unknown} or in a mode"), family)),
        Kind::Reciprocal(_) => Err(outside(span, format!("this divisor depends on {unknown}"), family)),
        _ => Err(outside(span, format!("only cos and sin may depend on {unknown}"), family)),
    }
}

/// Whether the term is a whole factor, so that the product is the place to point at for it.
fn is_alone(term: &Term, factors: &[Ast]) -> bool {
    factors.iter().any(|factor| factor.has_unknown && factor.span == term.span)
}

fn concatenated(parts: impl Iterator<Item = Result<Vec<Term>>>, span: &Span) -> Result<Vec<Term>> {
    let (mut all, mut waves) = (Vec::new(), 0);
    for part in parts {
        let part = part?;
        waves += part.iter().filter(|term| matches!(term.piece, Piece::Wave { .. })).count();
        limits::check_mode_count(waves).map_err(|error| error.at(span))?;
        all.extend(part);
    }
    Ok(all)
}

fn open_sum(lowering: &mut Lowering, own: Index, body: &Ast, unknown: &str) -> Result<Vec<Term>> {
    let mut terms = lowering.within(&own.0, None, |inner| terms(inner, body, unknown))?;
    for term in &mut terms {
        match &mut term.piece {
            Piece::Wave { index: index @ None, .. } => *index = Some(own.clone()),
            Piece::Wave { .. } => return Err(outside(&term.span, "open sums cannot be nested", "use one index")),
            _ => return Err(outside(&term.span, "an open sum can hold only modes", "move this term out of it")),
        }
    }
    Ok(terms)
}
