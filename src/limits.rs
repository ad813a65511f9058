//! The limits on input. Each is enforced before the work it guards begins.

use crate::{Error, ErrorKind, kernel};

/// Bytes in an equation or a mode table.
pub const INPUT_BYTES: usize = 1 << 20;
/// Names, numbers and operators in an equation, and about as many once its sums are written out.
pub const SYMBOLS: usize = 200_000;
/// Depth of brackets, powers and sums.
pub const NESTING: usize = 64;
/// The largest mode number, and the most modes in an equation or a table.
pub const MODES: u32 = 1000;
/// The unknowns of a system.
pub const EQUATIONS: usize = 64;
/// The terms of a system that drift.
pub const DRIFT_TERMS: usize = 2000;
/// The order of a solution with drift.
pub const DRIFT_ORDER: usize = 10;
/// The order of a jump with drift. Beyond it, integrals appear whose limits are not known.
pub const DRIFT_JUMP_ORDER: usize = 3;
/// Digits in a number, and the size of an exponent.
pub const DIGITS: usize = 1000;
/// The order of the phase equation.
pub const ORDER: usize = 26;
/// The order of the shift alone.
pub const SIGMA_ORDER: usize = 200;
/// The order of the frequency equation, whose matched constants lose digits with each order.
pub const FREQUENCY_ORDER: usize = 10;
/// The depth of the outer solution, whose series diverges at the switch beyond it.
pub const DEPTH: usize = 30;
/// The default for the estimated terms in a result.
pub const TERMS: u64 = 20_000_000;

pub(crate) fn exceeded(cause: impl Into<String>, mend: impl Into<String>) -> Error {
    Error::new(ErrorKind::Limit, cause, mend)
}

pub(crate) fn check(what: &str, size: usize, most: usize, mend: &str) -> crate::Result<()> {
    if size > most { Err(exceeded(format!("{what} {size} is over the limit of {most}"), mend)) } else { Ok(()) }
}

pub(crate) fn check_size(bytes: usize) -> crate::Result<()> {
    if bytes > INPUT_BYTES {
        return Err(exceeded("the input is over the limit of 1 MiB", "check that this is the right file"));
    }
    Ok(())
}

pub(crate) fn check_mode_count(count: usize) -> crate::Result<()> {
    if count > MODES as usize {
        let cause = format!("the modes are over the limit of {}", MODES);
        return Err(exceeded(cause, "use fewer, or derive for an open sum as in sum(n, ...)"));
    }
    Ok(())
}

// The kernel stands alone in generated code, so it has sizes of its own. They must hold all that the limits let in.
const _: () = assert!(
    kernel::common::HIGHEST_MODE == MODES
        && kernel::outer::ORDERS >= FREQUENCY_ORDER
        && kernel::lanes::SCRATCH > 2 * ORDER + 1
);
