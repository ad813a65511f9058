//! The series of one order of the frequency equation's inner solution.

use super::{Setting, estimate, outer};
use crate::algebra::{Poly, Var};
use crate::expr::normal::Normal;
use crate::solve::frequency;
use crate::{Equation, Error, ErrorKind, Expr, Options, Problem, Result};

impl Problem {
    /// The Taylor series of the frequency equation's `varpi_k`, as [`Problem::derive`] defines it, through `x^degree`.
    ///
    /// # Errors
    /// Unless this is the frequency equation with explicit modes, or if the series is over a limit.
    pub fn taylor_series(&self, k: usize, degree: usize) -> Result<Expr> {
        let options = self.series_options(k, degree)?;
        let mut normal = Normal::new(&self.time, 1);
        let waves = frequency::waves(&mut normal, &Setting::new(self, &options).modes)?;
        let term = &frequency::taylor(&waves, k, degree)?[k - 1];
        let by_power = term.collect_by(|var| var == Var::Time);
        Ok(Expr::sum(by_power.into_iter().map(|(power, c)| normal.real(&c) * normal.real(&Poly::term(power, 1)))))
    }

    /// The series of the frequency equation's `varpi_k` for large |x|, through `1/x^depth`, with its matched
    /// constants written out.
    ///
    /// # Errors
    /// Unless this is the frequency equation with explicit modes, or if the series is over a limit.
    pub fn large_x_series(&self, k: usize, depth: usize) -> Result<Expr> {
        let options = self.series_options(k, depth)?;
        let mut normal = Normal::new(&self.time, 1);
        let waves = frequency::waves(&mut normal, &Setting::new(self, &options).modes)?;
        let (constants, x) = (outer::matched_constants(&mut normal, &waves, k)?, Expr::symbol(&self.time));
        let name = |var| match var {
            Var::Constant(k) => Expr::plus_minus() * constants[k as usize - 1].clone(),
            Var::Log => x.clone().abs().ln(),
            _ => x.pow(2),
        };
        let by_power = frequency::large_x(&waves, k, depth)?[k - 1].collect_by(|var| var == Var::Time);
        let mut by_power: Vec<_> = by_power.into_iter().map(|(power, c)| (power.exponent(Var::Time), c)).collect();
        by_power.sort_by_key(|(power, _)| -power);
        Ok(Expr::sum(by_power.into_iter().map(|(power, c)| normal.real_with(&c, &name) * x.pow(power))))
    }

    fn series_options(&self, k: usize, length: usize) -> Result<Options> {
        if self.equation != Equation::Frequency || !self.is_explicit() {
            let cause = "series are for the frequency equation with explicit modes";
            return Err(Error::new(ErrorKind::Unsupported, cause, "list the modes"));
        }
        let options = Options::order(k);
        options.check(self.equation)?;
        estimate::refuse_over(estimate::outer(self, k, length), &options, "use a lower order or a shorter series")?;
        Ok(options)
    }
}
