//! Walking the tree, and substitution.

use super::{Binder, Expr, Node};

impl Binder {
    fn limits(&self) -> [Option<&Expr>; 2] {
        match self {
            Binder::OpenSum => [None, None],
            Binder::Sum(from, to) | Binder::Integral(from, to) => [Some(from), Some(to)],
            Binder::Derivative(point, _) => [Some(point), None],
        }
    }

    pub(super) fn depends_on(&self, name: &str) -> bool {
        self.limits().into_iter().flatten().any(|limit| limit.depends_on(name))
    }

    fn map(&self, f: &mut impl FnMut(&Expr) -> Expr) -> Binder {
        match self {
            Binder::OpenSum => Binder::OpenSum,
            Binder::Sum(from, to) => Binder::Sum(f(from), f(to)),
            Binder::Integral(from, to) => Binder::Integral(f(from), f(to)),
            Binder::Derivative(point, times) => Binder::Derivative(f(point), *times),
        }
    }
}

impl Expr {
    /// Whether the test holds for the expression or any part of it.
    pub(crate) fn any(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.children().any(|child| child.any(test))
    }

    /// The expression and every part of it, at any depth.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|part| pending.extend(part.children())))
    }

    pub(crate) fn children(&self) -> impl Iterator<Item = &Expr> {
        let (first, others): ([Option<&Expr>; 2], &[Expr]) = match self.node() {
            Node::Number(_) | Node::Decimal(_) | Node::Constant(_) => ([None; 2], &[]),
            Node::Symbol(_, index) => ([None; 2], index.as_slice()),
            Node::Sum(parts) | Node::Product(parts) | Node::Call(_, parts) => ([None; 2], parts),
            Node::Power(base, exponent) => ([Some(base), Some(exponent)], &[]),
            Node::Function(_, argument) => ([Some(argument), None], &[]),
            Node::Bound(binder, _, body) => (binder.limits(), std::slice::from_ref(body)),
        };
        first.into_iter().flatten().chain(others)
    }

    /// Rebuilds the expression from `f` of each of its immediate parts.
    pub fn map_children(&self, mut f: impl FnMut(&Expr) -> Expr) -> Expr {
        Expr::from(match self.node() {
            Node::Number(_) | Node::Decimal(_) | Node::Constant(_) | Node::Symbol(_, None) => return self.clone(),
            Node::Symbol(name, Some(index)) => Node::Symbol(name.clone(), Some(f(index))),
            Node::Sum(terms) => Node::Sum(terms.iter().map(f).collect()),
            Node::Product(factors) => Node::Product(factors.iter().map(f).collect()),
            Node::Power(base, exponent) => Node::Power(f(base), f(exponent)),
            Node::Function(function, argument) => Node::Function(*function, f(argument)),
            Node::Call(name, arguments) => Node::Call(name.clone(), arguments.iter().map(f).collect()),
            Node::Bound(binder, variable, body) => Node::Bound(binder.map(&mut f), variable.clone(), f(body)),
        })
    }

    /// Replaces a part wherever it stands as it is.
    pub(crate) fn replace(&self, part: &Expr, with: &Expr) -> Expr {
        if self == part { with.clone() } else { self.map_children(|child| child.replace(part, with)) }
    }

    /// The same as `map_children`, for a function that can fail.
    pub(crate) fn try_map_children(&self, mut f: impl FnMut(&Expr) -> crate::Result<Expr>) -> crate::Result<Expr> {
        let mut failure = None;
        let mapped = self
            .map_children(|child| f(child).unwrap_or_else(|error| failure.insert((error, child.clone())).1.clone()));
        failure.map_or(Ok(mapped), |(error, _)| Err(error))
    }

    /// Whether this is the symbol `name`. `lambda[3]` and `lambda_3` name the same symbol.
    pub(crate) fn is_symbol(&self, name: &str) -> bool {
        match self.node() {
            Node::Symbol(own, None) if !name.ends_with(']') => own == name,
            Node::Symbol(own, _) => name.starts_with(super::names::stem(own)) && self.key() == super::names::key(name),
            _ => false,
        }
    }

    /// The spelling of a symbol under which its value is looked up.
    pub(crate) fn key(&self) -> String {
        super::names::key(&self.to_string())
    }

    /// Whether the symbol occurs free.
    pub fn depends_on(&self, name: &str) -> bool {
        match self.node() {
            Node::Bound(binder, variable, _) if variable == name => binder.depends_on(name),
            _ => self.is_symbol(name) || self.children().any(|child| child.depends_on(name)),
        }
    }

    /// The symbols that occur free, as they first appear. Those that a sum's index selects are not among them.
    pub fn free_symbols(&self) -> Vec<Expr> {
        let mut found: Vec<Expr> = self.children().flat_map(Expr::free_symbols).collect();
        match self.node() {
            Node::Symbol(..) => found.insert(0, self.clone()),
            Node::Bound(binder, variable, _) => {
                found.retain(|own| !own.depends_on(variable) || binder.depends_on(&own.key()));
            }
            _ => {}
        }
        itertools::Itertools::unique(found.into_iter()).collect()
    }

    /// Replaces a symbol, such as `x` or `lambda[2]`, wherever it is free.
    pub fn substitute(&self, name: &str, value: &Expr) -> Expr {
        self.substitute_all(&[(name, value.clone())])
    }

    /// Replaces several symbols at once.
    pub fn substitute_all(&self, values: &[(&str, Expr)]) -> Expr {
        if let Some((_, value)) = values.iter().find(|(name, _)| self.is_symbol(name)) {
            return value.clone();
        }
        let Node::Bound(binder, variable, body) = self.node() else {
            return self.map_children(|child| child.substitute_all(values));
        };
        let mut inner: Vec<_> = values.iter().filter(|(name, _)| name != variable).cloned().collect();
        let mut bound = variable.clone();
        // A value that mentions the bound variable would be captured by it.
        while inner.iter().any(|(_, value)| value.depends_on(&bound)) || (bound != *variable && body.depends_on(&bound))
        {
            bound.push('1');
        }
        inner.push((variable, Expr::symbol(&bound)));
        Expr::bound(binder.map(&mut |limit| limit.substitute_all(values)), &bound, body.substitute_all(&inner))
    }

    /// Writes out every open sum over the given mode numbers.
    pub fn over_modes(&self, modes: &[u32]) -> Expr {
        match self.node() {
            Node::Bound(Binder::OpenSum, index, body) => {
                let term = |&n: &u32| body.substitute(index, &crate::Rational::from(n).into()).over_modes(modes);
                Expr::sum(modes.iter().map(term))
            }
            _ => self.map_children(|child| child.over_modes(modes)),
        }
    }
}
