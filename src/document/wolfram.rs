//! A document as definitions that Mathematica loads.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use itertools::Itertools;

use super::stream::{Printer, Writer};
use super::text::preface;
use super::{Definition, Document, signature};
use crate::algebra::number::is_negative;
use crate::expr::BESSEL;
use crate::{Binder, Constant, Expr, Function, Node};

const NAMES: &str = "An underscore is written $, and a name that Mathematica might have ends in $, so that E is E$. \
    Open sums run over the list $modes. $sign is the upper or the lower sign, 1 or -1, which functions of the time set \
    themselves. For numbers, set $integrate = NIntegrate.";

#[derive(Clone)]
pub struct WolframWriter {
    time: String,
    /// The arguments of each function, which its bare name stands for.
    functions: HashMap<String, Vec<Expr>>,
    /// The names that are parameters on their own, and so cannot be heads too.
    scalars: HashSet<String>,
    end: String,
}

/// No name of the user's holds a `$`, so distinct names stay distinct. All of Mathematica's start with a capital.
fn name(name: &str) -> String {
    let could_be_taken =
        name.starts_with(|c: char| c.is_ascii_uppercase()) && (!name.contains('_') || name.ends_with('_'));
    let letters = name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '$' });
    letters.chain(could_be_taken.then_some('$')).collect()
}

impl WolframWriter {
    pub fn open(document: &Document, out: &mut dyn Write) -> io::Result<Self> {
        let notes = preface(document, " ") + &super::comment(" ", NAMES);
        // A product such as a*(b) must not open or close a comment.
        let notes = notes.replace("(*", "( *").replace("*)", "* )").replace('±', "+-").replace('∓', "-+");
        writeln!(out, "(*\n{notes}*)\n$integrate = Integrate;")?;
        let function = |own: &Definition| match own.left.node() {
            Node::Call(name, arguments) => Some((name.clone(), arguments.clone())),
            _ => None,
        };
        let scalars = document
            .statements
            .iter()
            .flat_map(|statement| statement.1.free_symbols())
            .map(|symbol| symbol.to_string())
            .collect();
        Ok(Self {
            time: document.time().to_owned(),
            functions: document.definitions.iter().filter_map(function).collect(),
            scalars,
            end: String::new(),
        })
    }

    fn list(&self, parts: &[Expr]) -> String {
        parts.iter().map(|part| self.expr(part)).join(", ")
    }

    fn head(&self, own: &str) -> String {
        name(own) + if self.scalars.contains(own) { "$$$" } else { "" }
    }

    fn tight(&self, expr: &Expr) -> String {
        match expr.node() {
            Node::Number(number) if is_negative(number) || !number.denominator().is_one() => format!("({number})"),
            Node::Sum(_) | Node::Product(_) | Node::Power(..) | Node::Decimal(_) => format!("({})", self.expr(expr)),
            _ => self.expr(expr),
        }
    }

    fn expr(&self, expr: &Expr) -> String {
        match expr.node() {
            Node::Number(number) => number.to_string(),
            Node::Decimal(digits) => digits.replace('e', "*^"),
            Node::Constant(Constant::Pi) => "Pi".into(),
            Node::Constant(Constant::EulerGamma) => "EulerGamma".into(),
            Node::Constant(Constant::Infinity) => "Infinity".into(),
            Node::Constant(Constant::PlusMinus) => "$sign".into(),
            Node::Symbol(own, Some(index)) => format!("{}[{}]", self.head(own), self.expr(index)),
            Node::Symbol(own, None) => {
                self.functions.get(own).map_or(name(own), |at| format!("{}[{}]", name(own), self.list(at)))
            }
            Node::Sum(terms) => terms.iter().map(|term| self.expr(term)).join(" + ").replace("+ -", "- "),
            Node::Product(factors) => {
                let factor = |own: &Expr| if own.terms().len() > 1 { self.tight(own) } else { self.expr(own) };
                let product = factors.iter().map(factor).join("*");
                product.strip_prefix("-1*").map_or(product.clone(), |rest| format!("-{rest}"))
            }
            Node::Power(base, exponent) if *exponent == Expr::ratio(1, 2) => format!("Sqrt[{}]", self.expr(base)),
            Node::Power(base, exponent) => format!("{}^{}", self.tight(base), self.tight(exponent)),
            Node::Function(function, argument) => format!("{}[{}]", function_name(*function), self.expr(argument)),
            Node::Call(own, arguments) => {
                format!("{}[{}]", if own == BESSEL { "BesselJ".into() } else { name(own) }, self.list(arguments))
            }
            Node::Bound(binder, variable, body) => {
                let (variable, body) = (name(variable), self.expr(body));
                let range = |from: &Expr, to: &Expr| format!("{{{variable}, {}, {}}}", self.expr(from), self.expr(to));
                match binder {
                    Binder::OpenSum => format!("Sum[{body}, {{{variable}, $modes}}]"),
                    Binder::Sum(from, to) => format!("Sum[{body}, {}]", range(from, to)),
                    // One integral may call another that has the same variable.
                    Binder::Integral(from, to) => {
                        format!("Module[{{{variable}}}, $integrate[{body}, {}]]", range(from, to))
                    }
                    Binder::Derivative(point, times) => format!(
                        "Module[{{{variable}}}, D[{body}, {{{variable}, {times}}}] /. {variable} -> {}]",
                        self.expr(point)
                    ),
                }
            }
        }
    }
}

fn function_name(function: Function) -> &'static str {
    match function {
        Function::Sin => "Sin",
        Function::Cos => "Cos",
        Function::Tan => "Tan",
        Function::Atan => "ArcTan",
        Function::Exp => "Exp",
        Function::Ln => "Log",
        Function::Abs => "Abs",
        Function::Sgn => "Sign",
        Function::FresnelC => "FresnelC",
        Function::FresnelS => "FresnelS",
    }
}

impl Writer for WolframWriter {
    type Printed = String;

    fn printer(&self) -> Printer<String> {
        let own = self.clone();
        Box::new(move |_, _, part| part.terms().iter().map(|term| own.expr(term)).join("\n    + ").replace("+ -", "- "))
    }

    fn size(printed: &String) -> usize {
        printed.len()
    }

    fn begin(&mut self, out: &mut dyn Write, definition: &Definition) -> io::Result<()> {
        let (own, arguments) = signature(&definition.left).unwrap_or_default();
        let patterns = arguments.iter().map(|argument| format!("{}_", self.expr(argument))).join(", ");
        let is_of_time = arguments.iter().any(|argument| argument.is_symbol(&self.time));
        self.end =
            if is_of_time { format!(") /. $sign -> 2*UnitStep[{}] - 1;", name(&self.time)) } else { ");".to_owned() };
        if arguments.is_empty() {
            write!(out, "{} := (", name(own))
        } else {
            write!(out, "{}[{patterns}] := (", self.head(own))
        }
    }

    fn part(&mut self, out: &mut dyn Write, printed: String, is_first: bool) -> io::Result<()> {
        match printed.strip_prefix('-') {
            _ if is_first => write!(out, "{printed}"),
            Some(size) => write!(out, "\n    - {size}"),
            None => write!(out, "\n    + {printed}"),
        }
    }

    fn end(&mut self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", self.end)
    }
}
