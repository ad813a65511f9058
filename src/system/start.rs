//! Where the solution starts.

use super::term::outside;
use super::{System, Unknown};
use crate::syntax::{self, Ast, Given, Lowering, Reading, Statements};
use crate::{Constant, Error, ErrorKind, Expr, Node, Result};

#[derive(Clone, Debug, PartialEq)]
pub enum Start {
    /// None is written: all is 0 at time 0, as in the paper.
    Unwritten,
    /// A time, and there the value of each column of the state.
    At(Expr, Vec<Expr>),
    /// From the far past, with this phase.
    Incoming(Expr),
}

impl Start {
    /// Whether the resonant phase and its slope are 0 at time 0, which keeps the paper's formulas.
    pub fn is_papers(&self) -> bool {
        match self {
            Start::Unwritten => true,
            Start::At(time, state) => time.is_zero() && state[..2].iter().all(Expr::is_zero),
            Start::Incoming(_) => false,
        }
    }
}

/// `places` lists the primed names in the order of the unknowns.
pub fn read(
    lowering: &mut Lowering,
    starts: &[Given],
    places: &[usize],
    unknowns: &[Unknown],
    time: &str,
) -> Result<Start> {
    let mut constant = |ast: &Ast| {
        super::recognise::check_definite(ast)?;
        let value = lowering.expr(ast)?;
        match value.depends_on(time) {
            true => {
                Err(outside(&ast.span, format!("a start cannot hold the time {time}"), "use a number or a parameter"))
            }
            false => Ok(value),
        }
    };
    let (mut shared, mut state) = (None, vec![None; unknowns.iter().map(|own| own.primes).sum()]);
    for start in starts {
        if let Some(ast) = &start.time {
            let own = constant(ast)?;
            if *shared.get_or_insert(own.clone()) != own {
                return Err(outside(&ast.span, "the starts are at different times", "give them all at one time"));
            }
        }
        let before = places.iter().zip(unknowns).take_while(|(place, _)| **place != start.unknown);
        let column = before.map(|(_, own)| own.primes).sum::<usize>() + start.primes;
        if state[column].replace(constant(&start.value)?).is_some() {
            return Err(outside(&start.span, "this start is given twice", "keep one"));
        }
    }
    let or_zero = |value: Option<Expr>| value.unwrap_or(0.into());
    Ok(if starts.is_empty() {
        Start::Unwritten
    } else {
        Start::At(or_zero(shared), state.into_iter().map(or_zero).collect())
    })
}

impl System {
    /// The same system from the far past.
    pub fn incoming(&self, phase: &Expr) -> Result<Self> {
        self.rules.check_first_integral("it has no incoming phase", "write the phase equation")?;
        if matches!(self.start, Start::At(..)) {
            let cause = "both a start and an incoming phase are given";
            return Err(point_at(&self.source, Error::new(ErrorKind::Equation, cause, "leave out one of them")));
        }
        let mut variables = self.columns();
        variables.push(self.time.clone());
        variables.extend(self.sum.iter().map(|sum| sum.0.clone()));
        let is_indefinite = |part: &Expr| {
            matches!(
                part.node(),
                Node::Call(..) | Node::Bound(..) | Node::Constant(Constant::PlusMinus | Constant::Infinity)
            )
        };
        if variables.iter().any(|name| phase.depends_on(name)) || phase.any(&is_indefinite) {
            let cause = format!("the incoming phase {phase} is not a constant");
            return Err(Error::new(ErrorKind::Equation, cause, "use a number or a parameter"));
        }
        let is_new = |symbol: &Expr| self.parameters.iter().all(|own| own.key() != symbol.key());
        let parameters = self.parameters.iter().cloned().chain(phase.free_symbols().into_iter().filter(is_new));
        Ok(Self { start: Start::Incoming(phase.clone()), parameters: parameters.collect(), ..self.clone() })
    }
}

/// The error, placed at the first start in a text.
fn point_at(text: &str, error: Error) -> Error {
    let placed =
        |all: Statements| Err::<(), _>(all.starts.iter().fold(error.clone(), |error, start| error.at(&start.span)));
    syntax::read(text, Reading::Equation, placed).err().unwrap_or(error)
}
