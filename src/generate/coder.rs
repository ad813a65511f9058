//! Expressions as floating-point code, in any language's dialect.

use std::collections::HashSet;

use indexmap::IndexMap;
use itertools::Itertools;

use super::Generated;
use crate::algebra::number::{is_negative, ratio};
use crate::system::{LISTED, System};
use crate::{Error, Expr, Function, Node, Result, Values};

/// All that differs between languages. In a template, `@` stands for the arguments.
pub(super) struct Dialect {
    pub name: &'static str,
    pub comment: &'static str,
    /// Keywords, and the names that generated code uses itself.
    pub reserved: &'static str,
    /// What every parameter's name ends in.
    pub suffix: &'static str,
    pub is_lower_case: bool,
    /// A listed mode's number, amplitude and phase.
    pub listed: [&'static str; 3],
    pub to_float: &'static str,
    /// A mode number times a whole number, which is `#`.
    pub multiple: &'static str,
    /// What stands before a function's name, and the names that differ from cornu's.
    pub library: &'static str,
    pub renamed: &'static [(&'static str, &'static str)],
    pub sign: &'static str,
    /// The function that divides, where `/` would not give infinity for a zero divisor.
    pub divide: Option<&'static str>,
    pub file: fn(&Generated) -> Result<String>,
}

pub struct Parameter {
    pub name: String,
    pub is_mode_number: bool,
}

pub(super) struct Coder {
    dialect: &'static Dialect,
    /// Each symbol's key, with its code as a float and, for a mode number, as an integer.
    symbols: IndexMap<String, (String, String)>,
}

impl Coder {
    pub fn new(system: &System, dialect: &'static Dialect, lists: &[String]) -> (Self, Vec<Parameter>) {
        let mut taken: HashSet<String> =
            dialect.reserved.split_whitespace().map(str::to_owned).chain(lists.iter().cloned()).collect();
        let numbers: HashSet<String> =
            system.all_modes().flat_map(|mode| mode.number.split_coefficient().1).map(Expr::key).collect();
        let as_float = |name: &str| dialect.to_float.replace('@', name);
        let (mut symbols, mut parameters) = (IndexMap::new(), Vec::new());
        for key in system.parameters.iter().map(Expr::key) {
            let plain = key.split('_').filter(|part| !part.is_empty()).join("_");
            let plain = if dialect.is_lower_case { plain.to_lowercase() } else { plain } + dialect.suffix;
            let spellings =
                [plain.clone(), format!("{plain}_")].into_iter().chain((2..).map(|count| format!("{plain}_{count}_")));
            let name = spellings.into_iter().find(|name| taken.insert(name.clone())).unwrap_or_default();
            let is_mode_number = numbers.contains(&key);
            symbols.insert(key, (if is_mode_number { as_float(&name) } else { name.clone() }, name.clone()));
            parameters.push(Parameter { name, is_mode_number });
        }
        for (key, code) in LISTED.into_iter().zip(dialect.listed) {
            let float = if key == LISTED[0] { as_float(code) } else { code.to_owned() };
            symbols.insert(key.to_owned(), (float, code.to_owned()));
        }
        (Self { dialect, symbols }, parameters)
    }

    /// One for other symbols, each with its code.
    pub fn with_symbols(&self, symbols: impl Iterator<Item = (String, String)>) -> Self {
        Self { dialect: self.dialect, symbols: symbols.map(|(key, code)| (key, (code.clone(), code))).collect() }
    }

    pub fn mode_number(&self, number: &Expr) -> String {
        let (multiple, symbol) = number.split_coefficient();
        match symbol.first().map(|symbol| &self.symbols[&symbol.key()].1) {
            None => multiple.to_string(),
            Some(name) if multiple.is_one() => name.clone(),
            Some(name) => self.dialect.multiple.replace('#', &multiple.to_string()).replace('@', name),
        }
    }

    fn call(&self, name: &str, arguments: &[&Expr]) -> Result<String> {
        let name = self.dialect.renamed.iter().find(|pair| pair.0 == name).map_or(name, |pair| pair.1);
        let arguments = arguments.iter().map(|argument| self.code(argument)).collect::<Result<Vec<_>>>()?;
        Ok(format!("{}{name}({})", self.dialect.library, arguments.join(", ")))
    }

    pub fn code(&self, expr: &Expr) -> Result<String> {
        let unsupported = |cause: String| Error::unsupported(cause, "use a parameter in its place");
        if expr.is_numeric() {
            let value = expr.evaluate(&Values::new())?;
            let code = value.is_finite().then(|| format!("{value:?}"));
            return code.ok_or_else(|| unsupported(format!("{expr} is too large for code")));
        }
        match expr.node() {
            Node::Symbol(..) => Ok(self.symbols[&expr.key()].0.clone()),
            Node::Sum(terms) => terms[1..].iter().try_fold(self.code(&terms[0])?, |sum, term| {
                let term = self.code(term)?;
                Ok(if let Some(size) = term.strip_prefix('-') { sum + " - " + size } else { sum + " + " + &term })
            }),
            _ if expr.factors().len() > 1 || is_negative(expr.split_power().1) => self.product(expr),
            Node::Power(base, exponent) if *exponent == ratio(1, 2).into() => self.call("sqrt", &[base]),
            Node::Power(base, exponent) => self.call("pow", &[base, exponent]),
            Node::Function(Function::Sgn, argument) => Ok(self.dialect.sign.replace('@', &self.code(argument)?)),
            Node::Function(function, argument) if !matches!(function, Function::FresnelC | Function::FresnelS) => {
                self.call(function.name(), &[argument])
            }
            _ => Err(unsupported(format!("generated code cannot work out {expr}"))),
        }
    }

    fn product(&self, expr: &Expr) -> Result<String> {
        let (numbers, others): (Vec<&Expr>, Vec<&Expr>) = expr.factors().iter().partition(|factor| factor.is_numeric());
        let (below, above): (Vec<&Expr>, Vec<&Expr>) =
            others.into_iter().partition(|factor| is_negative(factor.split_power().1));
        let bracketed = |part: &Expr, always: bool| {
            self.code(part).map(|code| if always || part.terms().len() > 1 { format!("({code})") } else { code })
        };
        let factors = above.iter().map(|factor| bracketed(factor, false)).collect::<Result<Vec<_>>>()?.join(" * ");
        let top = match self.code(&Expr::concatenated(numbers))?.as_str() {
            number if factors.is_empty() => number.to_owned(),
            "1.0" => factors,
            "-1.0" => format!("-{factors}"),
            number => format!("{number} * {factors}"),
        };
        let bottom = Expr::concatenated(below).pow(-1);
        Ok(match self.dialect.divide {
            _ if bottom.is_one() => top,
            None => format!("{top} / {}", bracketed(&bottom, bottom.factors().len() > 1)?),
            Some(divide) => format!("{divide}({top}, {})", self.code(&bottom)?),
        })
    }
}
