//! The threads that long work runs on: starting them, stopping them, and scratch space for each.

use std::cell::OnceCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

thread_local!(static STOP: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() });

/// Runs `work` on threads of its own, which end with it, so that it is safe after a `fork`. If none can be started,
/// it runs on this one. Meanwhile `should_stop` is asked now and then; once it says yes, the work ends with `None`.
///
/// ```
/// let problem: cornu::Problem = "phi'' = 1 + lambda*cos(phi)".parse()?;
/// let formulas = cornu::interruptible(|| problem.derive(&cornu::Options::order(5)), || false);
/// assert!(formulas.is_some_and(|formulas| formulas.is_ok()));
/// # Ok::<(), cornu::Error>(())
/// ```
pub fn interruptible<T: Send>(work: impl FnOnce() -> T + Send, mut should_stop: impl FnMut() -> bool) -> Option<T> {
    let stop = Arc::new(AtomicBool::new(false));
    let shared = stop.clone();
    let builder = rayon::ThreadPoolBuilder::new().stack_size(16 << 20);
    let Ok(pool) = builder.start_handler(move |_| _ = STOP.with(|own| own.set(shared.clone()))).build() else {
        return Some(match rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build() {
            Ok(alone) => alone.install(work),
            // This thread is a pool already.
            Err(_) => work(),
        });
    };
    let (sender, receiver) = mpsc::channel();
    let outcome = pool.in_place_scope(|scope| {
        scope.spawn(move |_| _ = sender.send(catch_unwind(AssertUnwindSafe(work))));
        loop {
            match receiver.recv_timeout(Duration::from_millis(50)) {
                Ok(outcome) => return outcome,
                Err(_) => _ = stop.fetch_or(!stop.load(Ordering::Relaxed) && should_stop(), Ordering::Relaxed),
            }
        }
    });
    (!stop.load(Ordering::Relaxed)).then(|| outcome.unwrap_or_else(|panic| resume_unwind(panic)))
}

/// Unwinds to [`interruptible`] if the work is to stop. Long loops call it.
pub fn checkpoint() {
    if STOP.with(|stop| stop.get().is_some_and(|stop| stop.load(Ordering::Relaxed))) {
        resume_unwind(Box::new(()));
    }
}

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
