//! Scratch space for each of rayon's threads.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// One value per thread. Threads that share cached expressions would fight over their reference counts.
pub struct PerThread<T>(Vec<Mutex<T>>);

impl<T: Default> Default for PerThread<T> {
    fn default() -> Self {
        Self((0..=rayon::current_num_threads()).map(|_| Mutex::default()).collect())
    }
}

impl<T> PerThread<T> {
    /// This thread's value. No parallel work may start while it is held.
    pub fn get(&self) -> MutexGuard<'_, T> {
        let at = rayon::current_thread_index().map_or(0, |index| index + 1);
        self.0[at % self.0.len()].lock().unwrap_or_else(PoisonError::into_inner)
    }
}
