//! Conversions and arithmetic operators.

use std::ops::{Add, Div, Mul, Neg, Sub};

use dashu_ratio::RBig;

use super::{Constant, Expr, Function, Node};

impl From<RBig> for Expr {
    fn from(value: RBig) -> Expr {
        Expr::raw(Node::Number(value))
    }
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Expr {
        expr.clone()
    }
}

impl From<i32> for Expr {
    fn from(value: i32) -> Expr {
        RBig::from(value).into()
    }
}

impl From<Constant> for Expr {
    fn from(constant: Constant) -> Expr {
        Expr::raw(Node::Constant(constant))
    }
}

impl From<Node> for Expr {
    /// Builds the node through the constructors, so that it is simplified as they would.
    fn from(node: Node) -> Expr {
        match node {
            Node::Sum(terms) => Expr::sum(terms),
            Node::Product(factors) => Expr::product(factors),
            Node::Power(base, exponent) => base.pow(exponent),
            Node::Function(function, argument) => Function::of(function, argument),
            Node::Bound(binder, variable, body) => Expr::bound(binder, &variable, body),
            node => Expr::raw(node),
        }
    }
}

impl Neg for Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        let (coefficient, rest) = self.split_coefficient();
        Expr::product_of_unlike(-coefficient, rest.to_vec())
    }
}

impl Neg for &Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        -self.clone()
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, |$a:ident, $b:ident| $body:expr) => {
        impl<T: Into<Expr>> $trait<T> for Expr {
            type Output = Expr;
            fn $method(self, other: T) -> Expr {
                let ($a, $b): (Expr, Expr) = (self, other.into());
                $body
            }
        }

        impl<T: Into<Expr>> $trait<T> for &Expr {
            type Output = Expr;
            fn $method(self, other: T) -> Expr {
                self.clone().$method(other)
            }
        }
    };
}

operator!(Add, add, |a, b| Expr::sum([a, b]));
operator!(Sub, sub, |a, b| Expr::sum(std::iter::once(a).chain(b.terms().iter().cloned().map(Expr::neg))));
operator!(Mul, mul, |a, b| Expr::product([a, b]));
operator!(Div, div, |a, b| Expr::product([a, b.pow(-1)]));
