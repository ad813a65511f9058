//! A long sum, made a part at a time.

use std::sync::Arc;

use rayon::prelude::*;

use crate::Expr;

/// The unlike terms of a sum, made only when asked for, so that a long formula need never be whole in memory.
#[derive(Clone)]
pub struct Parts {
    pub count: usize,
    make: Arc<dyn Fn(usize) -> Expr + Send + Sync>,
}

impl Parts {
    pub fn new(count: usize, make: impl Fn(usize) -> Expr + Send + Sync + 'static) -> Self {
        Self { count, make: Arc::new(make) }
    }

    pub fn get(&self, at: usize) -> Expr {
        crate::threads::checkpoint();
        (self.make)(at)
    }

    pub fn map(self, f: impl Fn(Expr) -> Expr + Send + Sync + 'static) -> Self {
        Self::new(self.count, move |at| f(self.get(at)))
    }

    /// The same parts after one more.
    pub fn after(self, first: Expr) -> Self {
        Self::new(self.count + 1, move |at| if at == 0 { first.clone() } else { self.get(at - 1) })
    }

    pub fn whole(&self) -> Expr {
        let parts: Vec<Expr> = (0..self.count).into_par_iter().map(|at| self.get(at)).collect();
        Expr::sum_of_unlike(parts.iter().flat_map(Expr::terms).filter(|term| !term.is_zero()).cloned().collect())
    }
}

impl From<Expr> for Parts {
    fn from(expr: Expr) -> Self {
        Self::new(1, move |_| expr.clone())
    }
}
