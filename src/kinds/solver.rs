//! One shape for the kernel's solvers.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use crate::kernel::lanes::{Evaluate, Instructions, evaluate};

/// Gives the resonant unknown, or its derivative, at many points.
pub trait Vectorised: Debug + Send + Sync + RefUnwindSafe {
    fn evaluate(&self, x: &[f64], out: &mut [f64], derivative: bool, widest: Instructions);

    fn values(&self, x: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; x.len()];
        self.evaluate(x, &mut values, false, Instructions::Avx512);
        values
    }
}

impl<K: Evaluate + Debug + Send + Sync + RefUnwindSafe> Vectorised for K {
    fn evaluate(&self, x: &[f64], out: &mut [f64], derivative: bool, widest: Instructions) {
        evaluate(self, x, out, derivative, widest);
    }
}

/// Gives the first two columns of the state, or all, at one point.
pub trait Pointwise: Debug + Send + Sync + RefUnwindSafe {
    fn fill(&self, x: f64, state: &mut [f64]);
}

/// It works in one of the two ways, or in both.
#[derive(Clone, Debug, Default)]
pub struct Solver {
    pub vectorised: Option<Arc<dyn Vectorised>>,
    pub pointwise: Option<Arc<dyn Pointwise>>,
    pub shift: f64,
    /// To all orders, how near the solution comes to a separatrix.
    pub slowest: Option<f64>,
}
