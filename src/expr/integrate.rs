//! Integration in closed form.

use super::fresnel_ring::FresnelRing;
use super::{Expr, Function, Node};
use crate::Result;

impl Expr {
    /// An antiderivative, for a polynomial in `x`, in `sin` and `cos` of rational multiples of one `u*x^2` (plus any
    /// constant), and in `C` and `S` of multiples of `x`. Coefficients may hold other symbols.
    ///
    /// ```
    /// use cornu::{ErrorKind, Expr};
    ///
    /// let closes: Expr = "cos(pi*x^2/2)*C(x)".parse()?;
    /// assert_eq!(closes.integrate("x")?.to_string(), "C(x)^2/2");
    /// let open: Expr = "sin(pi*x^2/2)*C(x)".parse()?;
    /// assert_eq!(open.integrate("x").unwrap_err().kind(), ErrorKind::NoClosedForm);
    /// # Ok::<(), cornu::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`NoClosedForm`](crate::ErrorKind::NoClosedForm) if no such polynomial is an antiderivative, and
    /// [`Unsupported`](crate::ErrorKind::Unsupported) if the integrand is not one.
    pub fn integrate(&self, name: &str) -> Result<Expr> {
        // The normal form gives ± a value, but to the integral it is one more constant.
        let (sign, stand_in) = (Expr::plus_minus(), Expr::symbol(".sign"));
        let mut ring = FresnelRing::new(name);
        if self.any(&|part| matches!(part.node(), Node::Function(Function::Abs, inner) if inner.depends_on(name))) {
            return Err(ring.unsupported(&Expr::symbol(name).abs()));
        }
        let integrand = ring.poly(&self.replace(&sign, &stand_in))?;
        let integral = ring.integrate(&integrand)?;
        let integral = ring.normal.real(&integral).replace(&stand_in, &sign);
        Ok(Expr::sum(integral.terms().iter().filter(|term| term.depends_on(name)).cloned()))
    }
}
