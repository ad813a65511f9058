//! Functions of one variable as Chebyshev series on consecutive panels.

use std::array::from_fn;
use std::sync::OnceLock;

use super::lanes::Lanes;
use super::panel::{NODES, Panel};

/// Values at a panel's nodes.
pub type Nodes = Lanes<NODES, false>;

/// Long enough for two integrals of what the nodes give.
pub type Chebyshev = [f64; NODES + 2];

/// Linear maps of values at the nodes, by column so that applying one is vector arithmetic.
pub struct Rule {
    /// On [0, 1].
    pub nodes: Nodes,
    coefficients: [Nodes; NODES],
    /// The integral from 0 to each node, and the integral of that.
    pub integrals: [[Nodes; NODES]; 2],
}

impl Rule {
    pub fn get() -> &'static Self {
        static RULE: OnceLock<Rule> = OnceLock::new();
        RULE.get_or_init(|| {
            let panel = Panel::new();
            let coefficients: [Nodes; NODES] =
                from_fn(|node| Lanes(panel.coefficients(&from_fn(|at| f64::from(at == node)))));
            let nodes = Lanes(panel.nodes);
            let integrals = [1, 2].map(|times| {
                coefficients.map(|own| {
                    let series = (0..times).fold(padded(own), |series, _| integral(&series, 1.0, 0.0));
                    clenshaw(nodes * 2.0 - 1.0, |degree| Lanes::all(series[degree]))
                })
            });
            Self { nodes, coefficients, integrals }
        })
    }

    pub fn series(&self, values: &Nodes) -> Chebyshev {
        padded(apply(&self.coefficients, values))
    }
}

fn padded(coefficients: Nodes) -> Chebyshev {
    from_fn(|degree| coefficients.0.get(degree).copied().unwrap_or(0.0))
}

#[inline(always)]
pub fn apply(columns: &[Nodes; NODES], values: &Nodes) -> Nodes {
    let mut sum = Lanes::all(0.0);
    for (column, &value) in columns.iter().zip(&values.0) {
        sum = sum + *column * value;
    }
    sum
}

/// The integral over a panel of this width, which is `start` at its left end.
pub fn integral(series: &Chebyshev, width: f64, start: f64) -> Chebyshev {
    let own = |degree: usize| series.get(degree).map_or(0.0, |own| if degree == 0 { 2.0 * own } else { *own });
    let mut result: Chebyshev =
        from_fn(
            |degree| {
                if degree == 0 { 0.0 } else { (own(degree - 1) - own(degree + 1)) * (width / (4 * degree) as f64) }
            },
        );
    result[0] = start + result.chunks_exact(2).rev().map(|pair| pair[1] - pair[0]).sum::<f64>();
    result
}

/// The value at the panel's right end.
pub fn end(series: &Chebyshev) -> f64 {
    series.iter().rev().sum()
}

#[inline(always)]
fn clenshaw<const L: usize, const FMA: bool>(
    t: Lanes<L, FMA>,
    coefficient: impl Fn(usize) -> Lanes<L, FMA>,
) -> Lanes<L, FMA> {
    let (twice, mut next, mut after) = (t * 2.0, Lanes::all(0.0), Lanes::all(0.0));
    for degree in (1..NODES + 2).rev() {
        (next, after) = (twice.mul_add(next, coefficient(degree) - after), next);
    }
    t.mul_add(next, coefficient(0) - after)
}

/// Several functions on the same panels, from 0 up.
#[derive(Clone, Debug)]
pub struct Pieces {
    edges: Vec<f64>,
    columns: Vec<Vec<Chebyshev>>,
}

impl Pieces {
    pub fn new(columns: usize) -> Self {
        Self { edges: vec![0.0], columns: vec![Vec::new(); columns] }
    }

    pub fn count(&self) -> usize {
        self.edges.len() - 1
    }

    pub fn end(&self) -> f64 {
        self.edges[self.count()]
    }

    pub fn push(&mut self, end: f64, series: &[Chebyshev]) {
        self.edges.push(end);
        self.columns.iter_mut().zip(series).for_each(|(column, series)| column.push(*series));
    }

    #[inline(always)]
    fn panel(&self, t: f64) -> usize {
        self.edges[1..self.count()].partition_point(|&edge| edge <= t)
    }

    pub fn at(&self, column: usize, t: f64) -> f64 {
        self.on(column, Lanes::<1, false>([t])).0[0]
    }

    /// At points from 0 to the end, none of them NaN.
    #[inline(always)]
    pub fn on<const L: usize, const FMA: bool>(&self, column: usize, t: Lanes<L, FMA>) -> Lanes<L, FMA> {
        let ((least, greatest), column) = (t.range(), &self.columns[column]);
        let first = self.panel(least);
        let scale = |panel: usize| 2.0 / (self.edges[panel + 1] - self.edges[panel]);
        if greatest < self.edges[first + 1] {
            let series = &column[first];
            return clenshaw((t - self.edges[first]) * scale(first) - 1.0, |degree| Lanes::all(series[degree]));
        }
        let panels = t.0.map(|t| self.panel(t));
        let position = (t - Lanes(panels.map(|panel| self.edges[panel]))) * Lanes(panels.map(scale)) - 1.0;
        let series = panels.map(|panel| &column[panel]);
        clenshaw(position, |degree| Lanes(from_fn(|at| series[at][degree])))
    }
}
