//! Writing out the definitions that an expression uses.

use std::collections::HashMap;

use super::{Definition, signature};
use crate::{Error, Expr, Node, Result};

pub struct Inliner<'a> {
    definitions: &'a [Definition],
    bodies: HashMap<usize, Expr>,
}

impl<'a> Inliner<'a> {
    pub fn new(definitions: &'a [Definition]) -> Self {
        Self { definitions, bodies: HashMap::new() }
    }

    fn parameters(&self, at: usize) -> Vec<String> {
        signature(&self.definitions[at].left).iter().flat_map(|(_, parameters)| *parameters).map(Expr::key).collect()
    }

    pub fn body(&mut self, at: usize) -> Result<Expr> {
        if !self.bodies.contains_key(&at) {
            let body = self.expand(&self.definitions[at].right(), at, &self.parameters(at))?;
            self.bodies.insert(at, body);
        }
        Ok(self.bodies[&at].clone())
    }

    /// Uses the definitions before `end`, except where a local name hides one.
    pub fn expand(&mut self, expr: &Expr, end: usize, hidden: &[String]) -> Result<Expr> {
        let bound = if let Node::Bound(_, variable, _) = expr.node() { Some(variable.clone()) } else { None };
        let inner = bound.map(|variable| [hidden, &[variable]].concat());
        let expr = expr.try_map_children(|child| self.expand(child, end, inner.as_deref().unwrap_or(hidden)))?;
        let Some((name, arguments)) = signature(&expr) else { return Ok(expr) };
        let is_indexed = |expr: &Expr| matches!(expr.node(), Node::Symbol(_, Some(_)));
        let matches =
            |definition: &Definition| definition.name() == name && is_indexed(&definition.left) == is_indexed(&expr);
        let is_hidden = arguments.is_empty() && hidden.iter().any(|own| own == name);
        let Some(at) = self.definitions[..end].iter().rposition(matches).filter(|_| !is_hidden) else {
            return Ok(expr);
        };
        let parameters = self.parameters(at);
        if !arguments.is_empty() && arguments.len() != parameters.len() {
            let cause = format!("{expr} does not fit its definition, {}", self.definitions[at].left);
            return Err(Error::value(cause, "give one argument for each name"));
        }
        let values: Vec<_> = parameters.iter().map(String::as_str).zip(arguments.iter().cloned()).collect();
        let body = self.body(at)?;
        Ok(if values.iter().all(|(name, value)| value.is_symbol(name)) { body } else { body.substitute_all(&values) })
    }
}
