//! The expression tree: building it, its calculus, its value, and how it is written.

mod build;
mod differentiate;
mod evaluate;
mod fraction;
mod fresnel;
pub(crate) mod fresnel_ring;
mod function;
mod integrate;
pub(crate) mod latex;
pub(crate) mod names;
pub(crate) mod normal;
mod operators;
mod quadrature;
mod series;
mod substitute;
pub(crate) mod text;

use dashu_ratio::RBig;
// With no weak count, a node fills one cache line and is freed with one atomic operation.
use triomphe::Arc;

pub(crate) use build::Concatenation;
pub use evaluate::Values;
pub use fresnel::fresnel_tail;
pub use function::Function;

/// An immutable expression, cheap to clone.
///
/// Build one by parsing or with `+ - * /`. `==` compares trees; [`Expr::is_identical_to`] compares values.
///
/// ```
/// use cornu::{Expr, Values};
///
/// let expr: Expr = "x*C(x) - sin(pi*x^2/2)/pi".parse()?;
/// let slope = expr.differentiate("x")?;
/// assert_eq!(slope.to_string(), "C(x)");
/// let value = slope.evaluate(&Values::new().with("x", 1.0))?;
/// assert!((value - 0.7798934003768228).abs() < 1e-15);
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Expr(Arc<Node>);

/// The top of an [`Expr`].
///
/// ```
/// assert!(matches!("a + b".parse::<cornu::Expr>()?.node(), cornu::Node::Sum(terms) if terms.len() == 2));
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Node {
    /// An exact number.
    Number(RBig),
    /// A positive number known only to the digits shown.
    Decimal(String),
    /// A named constant.
    Constant(Constant),
    /// A name, with an index as in `lambda[n]`.
    Symbol(String, Option<Expr>),
    /// Two or more terms.
    Sum(Vec<Expr>),
    /// Two or more factors; a number among them comes first.
    Product(Vec<Expr>),
    /// A base and an exponent.
    Power(Expr, Expr),
    /// A built-in function of one argument.
    Function(Function, Expr),
    /// A function that a [`Document`](crate::Document) defines, or `besselj(order, z)`.
    Call(String, Vec<Expr>),
    /// An operator, the variable it binds, and its body.
    Bound(Binder, String, Expr),
}

/// A named constant.
///
/// ```
/// assert_eq!("π".parse::<cornu::Expr>()?.node(), &cornu::Node::Constant(cornu::Constant::Pi));
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Constant {
    /// `pi`.
    Pi,
    /// `euler_gamma`.
    EulerGamma,
    /// `±`: 1 for x ≥ 0 and −1 for x < 0.
    PlusMinus,
    /// `inf`, as an upper bound.
    Infinity,
}

/// An operator that binds a variable.
///
/// ```
/// let sum: cornu::Expr = "sum(n, a[n])".parse()?;
/// assert!(matches!(sum.node(), cornu::Node::Bound(binder, ..) if matches!(*binder, cornu::Binder::OpenSum)));
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Binder {
    /// `sum(n, body)`: over all modes.
    OpenSum,
    /// `sum(n = from..to, body)`.
    Sum(Expr, Expr),
    /// `integral(t = from..to, body)`.
    Integral(Expr, Expr),
    /// `diff(w = point, times, body)`.
    Derivative(Expr, u32),
}

/// The name of the Bessel function of the first kind.
pub(crate) const BESSEL: &str = "besselj";

impl Expr {
    /// The top of the tree.
    pub fn node(&self) -> &Node {
        &self.0
    }

    /// Wraps a node as it is. The caller keeps the form that the constructors in `build` would give.
    pub(crate) fn raw(node: Node) -> Self {
        Self(Arc::new(node))
    }

    /// The same expression with a reference count of its own, which other threads will not fight over.
    pub(crate) fn unshared(&self) -> Self {
        Self::raw(self.node().clone())
    }

    /// Identifies a subtree that stands in several places, for as long as it lives.
    pub(crate) fn shared_address(&self) -> Option<usize> {
        (Arc::strong_count(&self.0) > 1).then_some(Arc::as_ptr(&self.0) as usize)
    }

    pub(crate) fn as_number(&self) -> Option<&RBig> {
        if let Node::Number(value) = self.node() { Some(value) } else { None }
    }

    pub(crate) fn symbol_name(&self) -> Option<&str> {
        if let Node::Symbol(name, _) = self.node() { Some(name) } else { None }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.as_number().is_some_and(RBig::is_zero)
    }

    pub(crate) fn is_one(&self) -> bool {
        self.as_number().is_some_and(RBig::is_one)
    }

    pub(crate) fn is(&self, constant: Constant) -> bool {
        matches!(self.node(), Node::Constant(own) if *own == constant)
    }

    /// The terms of a sum, or else the expression alone.
    pub fn terms(&self) -> &[Expr] {
        if let Node::Sum(terms) = self.node() { terms } else { std::slice::from_ref(self) }
    }

    /// The factors of a product, or else the expression alone.
    pub fn factors(&self) -> &[Expr] {
        if let Node::Product(factors) = self.node() { factors } else { std::slice::from_ref(self) }
    }

    /// The rational coefficient and the other factors.
    pub(crate) fn split_coefficient(&self) -> (&RBig, &[Expr]) {
        static ONE: RBig = RBig::ONE;
        let factors = self.factors();
        factors[0].as_number().map_or((&ONE, factors), |coefficient| (coefficient, &factors[1..]))
    }

    /// The base and the exponent, where that is a number; otherwise the first power of the whole.
    pub(crate) fn split_power(&self) -> (&Expr, &RBig) {
        static ONE: RBig = RBig::ONE;
        match self.node() {
            Node::Power(base, exponent) => exponent.as_number().map_or((self, &ONE), |exponent| (base, exponent)),
            _ => (self, &ONE),
        }
    }

    /// Whether this is a number, however written.
    pub(crate) fn is_numeric(&self) -> bool {
        !self.any(&|part| matches!(part.node(), Node::Symbol(..) | Node::Call(..)) || part.is(Constant::PlusMinus))
    }
}

impl std::fmt::Debug for Expr {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}

// Users rely on these, and they rest on the choice of `Arc`.
const _: () = {
    const fn travels<T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}
    travels::<Expr>();
};
