//! The keyword arguments, as the library's options.

use cornu::{Form, Region, Shift};
use pyo3::prelude::*;

use crate::guard::{Failure, Result};

/// The fields of `cornu._options.Options`. No order means all orders.
#[derive(FromPyObject)]
pub struct Options {
    order: Option<usize>,
    only: Option<String>,
    form: Option<String>,
    shift: Option<String>,
    region: Option<String>,
    depth: Option<usize>,
    max_terms: Option<u64>,
}

pub fn choose<T: Copy>(keyword: &str, given: &str, choices: &[(&str, T)]) -> Result<T> {
    choices.iter().find(|(name, _)| *name == given).map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|(name, _)| format!("{name:?}")).collect();
        Failure::value(format!("{keyword}={given:?} is not known"), format!("use one of {}", names.join(", ")))
    })
}

impl Options {
    pub fn read(&self) -> Result<cornu::Options> {
        let mut options = self.order.map_or_else(cornu::Options::all_orders, cornu::Options::order);
        if let Some(only) = &self.only {
            let is_sigma = choose("only", only, &[("sigma", true), ("jump", false)])?;
            options = if is_sigma { options.only_sigma() } else { options.only_jump() };
        }
        if let Some(form) = &self.form {
            options = options.form(choose("form", form, &[("paper", Form::Paper), ("compact", Form::Compact)])?);
        }
        if let Some(shift) = &self.shift {
            let shifts = [("paper", Shift::Paper), ("common", Shift::Common), ("exact", Shift::Exact)];
            options = options.shift(choose("shift", shift, &shifts)?);
        }
        if let Some(region) = &self.region {
            let regions = [("auto", Region::Auto), ("inner", Region::Inner), ("outer", Region::Outer)];
            options = options.region(choose("region", region, &regions)?);
        }
        options = self.depth.into_iter().fold(options, cornu::Options::depth);
        Ok(self.max_terms.into_iter().fold(options, cornu::Options::max_terms))
    }
}
