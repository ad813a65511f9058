//! Work on arrays, without the GIL.

use std::time::{Duration, Instant};

use numpy::{PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;

use crate::guard::{check_signals, quickly};

/// Looking for a signal takes the GIL, which another thread may be slow to give up.
const BETWEEN_SIGNALS: Duration = Duration::from_millis(100);

pub type Points<'py> = PyReadonlyArray1<'py, f64>;
/// Whole columns, one after another, each as long as the points.
pub type Columns<'py> = PyReadwriteArray1<'py, f64>;

/// Gives `work` a block of the points at a time, with the matching block of each column.
pub fn in_blocks(
    x: Points<'_>,
    mut out: Columns<'_>,
    block: usize,
    mut work: impl FnMut(&[f64], &mut [&mut [f64]]) + Send,
) -> PyResult<()> {
    let (py, x, out) = (x.py(), x.as_slice()?, out.as_slice_mut()?);
    py.detach(|| {
        quickly(|| {
            let mut columns: Vec<_> = out.chunks_mut(x.len().max(1)).map(|column| column.chunks_mut(block)).collect();
            let mut looked = Instant::now();
            for x in x.chunks(block) {
                work(x, &mut columns.iter_mut().filter_map(Iterator::next).collect::<Vec<_>>());
                if looked.elapsed() > BETWEEN_SIGNALS {
                    check_signals()?;
                    looked = Instant::now();
                }
            }
            Ok(())
        })
    })
}
