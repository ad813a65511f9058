//! The tree as written, with the place of each part.

use dashu_ratio::RBig;

use crate::{Constant, Function};

pub type Span = std::ops::Range<usize>;

#[derive(Clone, Debug)]
pub struct Ast {
    pub kind: Syntax,
    pub span: Span,
    /// Whether an unknown stands anywhere inside.
    pub has_unknown: bool,
}

#[derive(Clone, Debug)]
pub enum Syntax {
    Number(RBig),
    Constant(Constant),
    Name(String),
    Indexed(String, Box<Ast>),
    /// An unknown, differentiated so many times.
    Unknown(usize, usize),
    /// `c.c.`
    Conjugate,
    Add(Vec<Ast>),
    Multiply(Vec<Ast>),
    Reciprocal(Box<Ast>),
    Power(Box<Ast>, Box<Ast>),
    Function(Function, Box<Ast>),
    Call(String, Vec<Ast>),
    /// An operator, its variable and its body.
    Bound(Box<Range>, String, Box<Ast>),
}

#[derive(Clone, Debug)]
pub enum Range {
    Modes,
    Sum(Ast, Ast),
    Integral(Ast, Ast),
    /// A derivative's point and how many times it is taken.
    Derivative(Ast, Ast),
}

impl Ast {
    pub fn new(kind: Syntax, span: Span) -> Self {
        let mut ast = Self { has_unknown: matches!(kind, Syntax::Unknown(..) | Syntax::Conjugate), kind, span };
        ast.has_unknown |= ast.children().iter().any(|child| child.has_unknown);
        ast
    }

    pub fn number(value: impl Into<RBig>, span: &Span) -> Self {
        Self::new(Syntax::Number(value.into()), span.clone())
    }

    pub fn children(&self) -> Vec<&Ast> {
        match &self.kind {
            Syntax::Number(_) | Syntax::Constant(_) | Syntax::Name(_) | Syntax::Unknown(..) | Syntax::Conjugate => {
                Vec::new()
            }
            Syntax::Indexed(_, part) | Syntax::Reciprocal(part) | Syntax::Function(_, part) => vec![part],
            Syntax::Add(parts) | Syntax::Multiply(parts) | Syntax::Call(_, parts) => parts.iter().collect(),
            Syntax::Power(base, exponent) => vec![base, exponent],
            Syntax::Bound(range, _, body) => match &**range {
                Range::Modes => vec![body],
                Range::Sum(a, b) | Range::Integral(a, b) | Range::Derivative(a, b) => vec![a, b, body],
            },
        }
    }

    /// The first part that passes the test.
    pub fn find(&self, test: &impl Fn(&Ast) -> bool) -> Option<&Ast> {
        if test(self) { Some(self) } else { self.children().into_iter().find_map(|child| child.find(test)) }
    }

    pub fn as_name(&self) -> Option<&str> {
        if let Syntax::Name(name) = &self.kind { Some(name) } else { None }
    }

    /// Joins parts with `Syntax::Add` or `Syntax::Multiply`; there is at least one.
    pub fn joined(join: fn(Vec<Ast>) -> Syntax, mut parts: Vec<Ast>) -> Self {
        let span = parts[0].span.start..parts[parts.len() - 1].span.end;
        if parts.len() == 1 { parts.swap_remove(0) } else { Self::new(join(parts), span) }
    }
}
