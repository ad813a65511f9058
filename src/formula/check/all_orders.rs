//! Checks the jumps to all orders, by expanding them again.

use super::{Coverage, right};
use crate::algebra::number::to_i32;
use crate::expr::normal::Normal;
use crate::formula::{Setting, jump, jumps};
use crate::solve::check::ensure;
use crate::{Binder, Constant, Document, Expr, Node, Result, limits};

/// How far they are expanded.
pub const ORDER: usize = 3;
const HIGHEST_MODE: i32 = 20;
/// A name that no user can type, for counting the factors of g.
const COUNT: &str = ".count";

/// With each infinite sum cut after `harmonics`, and each integral over a period expanded and done.
fn worked_out(expr: &Expr, harmonics: i32) -> Result<Expr> {
    match expr.node() {
        Node::Bound(Binder::Sum(from, to), j, body) if from.is_one() && to.is(Constant::Infinity) => {
            let terms = (1..=harmonics).map(|at| worked_out(&body.substitute(j, &at.into()), harmonics));
            Ok(Expr::sum(terms.collect::<Result<Vec<_>>>()?))
        }
        Node::Bound(Binder::Integral(from, to), w, body) if from.is_zero() && *to == Expr::pi() * 2 => {
            let mut normal = Normal::new(COUNT, 1);
            let angle = normal.angle(&Expr::symbol(w))?;
            let turn = normal.turn(&angle).sorted()[0].0.factors()[0].0;
            let cut = Expr::sum(body.series(&[COUNT], ORDER - 1)?).substitute(COUNT, &1.into());
            let mean = normal.poly(&cut)?.part(turn, 0);
            Ok(normal.real(&mean) * to)
        }
        _ => expr.try_map_children(|child| worked_out(child, harmonics)),
    }
}

pub fn check(setting: &Setting, document: &Document, coverage: &mut Coverage) -> Result<()> {
    let system = setting.system;
    let highest = system.all_modes().filter_map(|mode| to_i32(mode.number.as_number()?)).max().unwrap_or(1);
    if highest > HIGHEST_MODE {
        let cause = format!("mode {highest} is over the limit of {HIGHEST_MODE} for a check to all orders");
        return Err(limits::exceeded(cause, "check a finite order"));
    }
    let mut finite = jumps(system, ORDER, limits::TERMS)?;
    finite.definitions.retain(|own| Some(own.left()) != setting.incoming.as_ref());

    let functions = || document.definitions.iter().filter(|own| matches!(own.left.node(), Node::Call(..)));
    for (own, column) in system.unknowns.iter().zip(system.first_columns()) {
        let kick = jump::symbol(setting, column + own.primes - 1, None);
        let counted = functions()
            .fold(right(document, &kick)?, |sum, g| sum.replace(&g.left, &(Expr::symbol(COUNT) * g.right())));
        let agrees = worked_out(&counted, ORDER as i32 * highest)?.is_identical_to(&finite.expand(&kick)?)?;
        ensure(agrees, format!("{kick} does not expand into its orders"))?;
        let product = kick * jump::symbol(setting, 1, None) / (&system.resonant().constant * 2);
        let holds =
            own.primes == 1 || right(document, &jump::symbol(setting, column, None))?.is_identical_to(&product)?;
        ensure(holds, format!("the jump of {} is not that of one kick", own.name))?;
    }
    coverage.covered.push(format!("the sums to all orders, by expanding them through order {ORDER}"));
    coverage.omitted.push("their higher orders".into());
    Ok(())
}
