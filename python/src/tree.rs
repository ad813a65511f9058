//! An expression's tree, in forms that Python can take.

use std::collections::HashMap;

use cornu::{Binder, Constant, Expr, Node};

use crate::guard::{Failure, Result};

/// A node's kind, its text, and the places of its children in the list.
pub type Flat = (&'static str, String, Vec<usize>);

/// `lambda[3]` and `lambda_3` are one symbol.
pub fn flat_name(symbol: &Expr) -> String {
    symbol.to_string().replace('[', "_").replace(']', "")
}

/// The distinct nodes, children first, so that Python builds each once and without recursion.
pub fn flatten(expr: &Expr) -> Result<Vec<Flat>> {
    let mut list = List::default();
    list.place(expr)?;
    let mut nodes: Vec<_> = list.places.into_iter().collect();
    nodes.sort_unstable_by_key(|(_, place)| *place);
    Ok(nodes.into_iter().map(|(node, _)| node).collect())
}

#[derive(Default)]
struct List {
    places: HashMap<Flat, usize>,
    /// Written-out definitions share their subtrees, which are walked only once.
    seen: HashMap<*const Node, usize>,
}

impl List {
    fn place(&mut self, expr: &Expr) -> Result<usize> {
        if let Some(&place) = self.seen.get(&std::ptr::from_ref(expr.node())) {
            return Ok(place);
        }
        let (kind, text, children) = parts(expr)?;
        let children = children.into_iter().map(|child| self.place(child)).collect::<Result<_>>()?;
        let next = self.places.len();
        let place = *self.places.entry((kind, text, children)).or_insert(next);
        self.seen.insert(expr.node(), place);
        Ok(place)
    }
}

fn parts(expr: &Expr) -> Result<(&'static str, String, Vec<&Expr>)> {
    let none = String::new();
    Ok(match expr.node() {
        Node::Number(number) => ("number", number.to_string(), vec![]),
        Node::Decimal(digits) => ("decimal", digits.clone(), vec![]),
        Node::Constant(Constant::PlusMinus) => ("sign", none, vec![]),
        Node::Constant(_) => ("constant", expr.to_string(), vec![]),
        Node::Symbol(name, Some(index)) if !matches!(index.node(), Node::Number(_)) => {
            ("indexed", name.clone(), vec![index])
        }
        Node::Symbol(..) => ("symbol", flat_name(expr), vec![]),
        Node::Sum(terms) => ("add", none, terms.iter().collect()),
        Node::Product(factors) => ("multiply", none, factors.iter().collect()),
        Node::Power(base, exponent) => ("power", none, vec![base, exponent]),
        Node::Function(function, argument) => ("call", function.name().to_owned(), vec![argument]),
        Node::Call(name, arguments) => ("call", name.clone(), arguments.iter().collect()),
        Node::Bound(Binder::OpenSum, index, body) => ("open sum", index.clone(), vec![body]),
        Node::Bound(Binder::Sum(from, to), index, body) => ("sum", index.clone(), vec![body, from, to]),
        Node::Bound(Binder::Integral(from, to), variable, body) => ("integral", variable.clone(), vec![body, from, to]),
        Node::Bound(Binder::Derivative(point, times), variable, body) => {
            ("derivative", format!("{variable} {times}"), vec![body, point])
        }
        _ => return Err(Failure::value("the formula has a part that SymPy cannot take", "use its text")),
    })
}

/// The expression with `dots` for the rest of each sum, once `room` nodes are used up.
pub fn shortened(expr: &Expr, dots: &Expr, room: &mut usize) -> Expr {
    *room = room.saturating_sub(1);
    let Node::Sum(terms) = expr.node() else { return expr.map_children(|child| shortened(child, dots, room)) };
    let mut kept = Vec::new();
    for term in terms {
        if *room == 0 && !kept.is_empty() {
            kept.push(dots.clone());
            break;
        }
        kept.push(shortened(term, dots, room));
    }
    Expr::sum(kept)
}
