//! The many spellings of names and numbers, reduced to the plain one.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use itertools::Itertools;
use pest::Parser;
use pest::iterators::Pair;

use super::{Ast, Grammar, Rule, Span, Syntax, error};
use crate::algebra::number;
use crate::error::nearest;
use crate::expr::names::{ACCENTS, greek_name, is_greek};
use crate::{Constant, Error, Function, Result, limits};

/// Other spellings, among them the macros of the paper's source.
const ALIASES: [(&str, &str); 14] = [
    ("varphi", "phi"),
    ("bphi", "phi"),
    ("bom", "omega"),
    ("delpsi", "dpsi"),
    ("delchi", "dchi"),
    ("Pi", "pi"),
    ("infty", "inf"),
    ("Infinity", "inf"),
    ("∞", "inf"),
    ("√", "sqrt"),
    ("EulerGamma", "euler_gamma"),
    ("FresnelC", "C"),
    ("FresnelS", "S"),
    ("ell", "l"),
];

/// What a name that takes brackets does.
#[derive(Clone, Copy, PartialEq)]
pub enum Builtin {
    Function(Function),
    Sqrt,
    Sum,
    Integral,
    Derivative,
}

pub fn span_of(pair: &Pair<Rule>) -> Span {
    pair.as_span().start()..pair.as_span().end()
}

pub fn builtin(name: &str) -> Option<Builtin> {
    let lower = if name.len() == 1 { name.to_owned() } else { name.to_ascii_lowercase() };
    Some(match lower.as_str() {
        "sqrt" => Builtin::Sqrt,
        "sum" => Builtin::Sum,
        "integral" => Builtin::Integral,
        "diff" => Builtin::Derivative,
        "log" => Builtin::Function(Function::Ln),
        "arctan" => Builtin::Function(Function::Atan),
        "sign" => Builtin::Function(Function::Sgn),
        lower => Builtin::Function(Function::ALL.into_iter().find(|function| function.name() == lower)?),
    })
}

pub fn constant(name: &str) -> Option<Constant> {
    match name {
        "pi" => Some(Constant::Pi),
        "euler_gamma" => Some(Constant::EulerGamma),
        "inf" => Some(Constant::Infinity),
        _ => None,
    }
}

/// Whether the name is that of a well-known function which cornu does not have.
pub fn is_other_function(name: &str) -> bool {
    let others = "sinh cosh tanh sec csc cot asin acos arcsin arccos erf zeta subscript derivative";
    name != "zeta" && others.split(' ').any(|other| other.eq_ignore_ascii_case(name))
}

/// Whether the name, when LaTeX sets it upright, is that of a function which cornu does not have.
pub fn is_operator(name: &str) -> bool {
    is_other_function(name) || matches!(name, "Re" | "Im" | "sech" | "csch" | "coth" | "erfc" | "arg")
}

/// The error for a name in front of a bracket that is no function.
pub fn unknown_function(name: &str, span: &Span) -> Error {
    let known = || Function::ALL.into_iter().map(Function::name).chain(["sqrt", "sum"]);
    let hint = match nearest(name, known().filter(|name| name.len() > 1)).filter(|_| !is_other_function(name)) {
        Some(function) => format!("did you mean `{function}`?"),
        None => format!("the functions are {}.", known().join(", ")),
    };
    let mend = match name {
        "Re" | "Im" => "write a real part as in (a*exp(i*phi) + c.c.)/2, or a constant one as a symbol".to_owned(),
        _ => format!("{hint} For a product, write {name}*(...)"),
    };
    error(span, format!("`{name}` is not a function that cornu has"), mend)
}

/// C and S are not among these: they are functions only before a round bracket.
pub fn is_reserved(name: &str) -> bool {
    name.len() > 1 && (builtin(name).is_some() || constant(name).is_some())
}

pub fn is_module(name: &str) -> bool {
    matches!(name, "np" | "numpy" | "math" | "sp" | "sympy" | "jnp")
}

/// Whether letters are a word of cornu's own, and so stay together in LaTeX.
pub fn is_known(word: &str) -> bool {
    let bare = ACCENTS.iter().chain(&["cal"]).find_map(|accent| word.strip_suffix(accent)).unwrap_or(word);
    let is_name = bare.len() == 1 || is_greek(bare) || matches!(bare, "dpsi" | "dchi" | "dphi" | "eps" | "Degree");
    is_name || is_reserved(word) || is_other_function(word) || ALIASES.iter().any(|alias| alias.0 == word)
}

/// Refuses the `xy` of cos(xy) where y is the unknown: the mode would pass for a constant.
pub fn check_no_hidden_letter(argument: &Ast, unknown: &str) -> Result<()> {
    let hides = |name: &str| name.len() <= 3 && name.ends_with(unknown) && !name.contains('_') && !is_known(name);
    match argument.find(&|part| !argument.has_unknown && part.as_name().is_some_and(hides)) {
        Some(Ast { kind: Syntax::Name(name), span, .. }) => {
            Err(error(span, format!("`{name}` could be one name or a product with {unknown}"), "put * between factors"))
        }
        _ => Ok(()),
    }
}

fn no_subscript(stem: &str, span: &Span) -> Error {
    error(span, format!("`{stem}` takes no subscript"), "write sum(n, ...) for a sum, or use another name")
}

/// Refuses a stem that would mean something else with its index in brackets, as `cos[1]` does.
pub fn check_indexable(stem: &str, span: &Span) -> Result<()> {
    if is_reserved(stem) || is_other_function(stem) { Err(no_subscript(stem, span)) } else { Ok(()) }
}

/// Refuses a name that is probably two run together, such as `lambdacos`, `nphi` or `sum_n`.
pub fn check_not_glued(name: &str, unknown: &str, span: &Span) -> Result<()> {
    if let Some((head, below)) = name.split_once('_')
        && is_reserved(head)
        && (below.len() == 1 || matches!(head, "sum" | "log"))
    {
        return Err(no_subscript(head, span));
    }
    let before =
        |end: &str, words: &[&str]| name.strip_suffix(end).filter(|own| !words.contains(own) && !own.ends_with('_'));
    let function = ["cos", "sin", "Cos", "Sin"].into_iter().find_map(|function| {
        let before = before(function, &["", "a", "arc", "Arc"]);
        let after = name.strip_prefix(function).filter(|after| after.ends_with(unknown));
        before.map(|before| format!("{before}*{function}(...)")).or(after.map(|after| format!("{function}({after})")))
    });
    let product = before(unknown, &["", "d"]).map(|factor| format!("{factor}*{unknown}"));
    let time = name.strip_prefix(unknown).filter(|after| matches!(*after, "x" | "t"));
    let product = product.or(time.map(|time| format!("{unknown}*{time}"))).filter(|_| unknown.len() > 1);
    match function.or(product) {
        Some(meant) => Err(error(span, format!("`{name}` could be one name or two"), format!("write {meant}"))),
        None => Ok(()),
    }
}

/// The plain spelling of a `name`, and how many dots stand over it.
pub fn name(pair: Pair<Rule>) -> Result<(String, usize)> {
    let is_typed = pair.as_str().starts_with(|c: char| c.is_ascii_alphabetic());
    if pair.as_str() == "Σ" || pair.as_str().starts_with("\\Sigma_") {
        return Err(error(&span_of(&pair), "this could be a name or a sum", "write sum(n, ...), Σₙ or \\sum_n"));
    }
    let (mut name, mut accent, mut dots) = (String::new(), "", 0);
    for part in pair.into_inner() {
        let (text, span) = (part.as_str(), span_of(&part));
        match part.as_rule() {
            Rule::delta => name.push('d'),
            Rule::style if text.ends_with("dot") => dots += text.len() - "\\ot".len(),
            Rule::style if text == "\\mathcal" => accent = "cal",
            Rule::style => accent = ACCENTS.into_iter().find(|accent| *accent == &text[1..]).unwrap_or(accent),
            Rule::word => name += &(word(text, &span)? + accent),
            // Python's lambda_ is a name, but \lambda_+ and a_- are not.
            _ if text == "_" && (!is_typed || part.get_input()[span.end..].starts_with(['+', '-'])) => {
                return Err(error(&span, "a subscript holds only letters and digits", "name it as in lambda_plus"));
            }
            _ => name += &subscript(text, &span)?,
        }
    }
    // The paper writes the time of each equation with its unknown below it.
    Ok((if matches!(name.as_str(), "x_omega" | "x_phi") { "x".to_owned() } else { name }, dots))
}

/// The plain spelling of a name given on its own, such as `λ₁`; anything else comes back as it is.
pub fn plain_name(text: &str) -> String {
    let whole = Grammar::parse(Rule::name, text).ok().and_then(|mut pairs| pairs.next());
    let plain = whole.and_then(|pair| Some(name(pair.clone()).ok()?.0 + &text[pair.as_str().len()..]));
    plain.unwrap_or_else(|| text.to_owned())
}

fn word(text: &str, span: &Span) -> Result<String> {
    let plain = if let Some(letter) = text.strip_prefix("\\[") {
        let letter = letter.trim_end_matches(']').trim_start_matches("Curly");
        letter.strip_prefix("Capital").map_or(letter.to_ascii_lowercase(), str::to_owned)
    } else if let Some(letter) = text.chars().next().filter(|c| c.is_alphabetic() && !c.is_ascii()) {
        let cause = format!("the letter `{letter}` cannot be used in a name");
        letter_name(letter).ok_or_else(|| error(span, cause, "use Latin or Greek letters"))?
            + &text[letter.len_utf8()..]
    } else {
        text.rsplit(['.', '\\']).next().unwrap_or(text).to_owned()
    };
    let alias = ALIASES.iter().find(|alias| alias.0 == plain && text != "\\Pi" && text != "Π");
    if text.starts_with('\\') && alias.is_none() && !is_greek(&plain) && builtin(&plain).is_none() {
        let cause = format!("the command `{text}` is not known");
        return Err(error(span, cause, "write out macros, and leave a space between a command and the next letter"));
    }
    Ok(alias.map_or(plain, |alias| alias.1.to_owned()))
}

/// The name of a Greek letter, or of the italic letters that text copied from a PDF holds.
fn letter_name(letter: char) -> Option<String> {
    let shifted = |from: u32, to: char| char::from_u32(letter as u32 - from + to as u32);
    match letter {
        '𝑎'..='𝑧' => shifted('𝑎' as u32, 'a').map(String::from),
        '𝐴'..='𝑍' => shifted('𝐴' as u32, 'A').map(String::from),
        '𝛼'..='𝜔' => greek_name(shifted('𝛼' as u32, 'α')?),
        '𝜙' => greek_name('φ'),
        _ => greek_name(letter),
    }
}

pub fn small_letter(small: char) -> Option<char> {
    let at = "₀₁₂₃₄₅₆₇₈₉ₐₑₒₓₕₖₗₘₙₚₛₜᵣᵢⱼ".chars().position(|c| c == small)?;
    "0123456789aeoxhklmnpstrij".chars().nth(at)
}

fn subscript(text: &str, span: &Span) -> Result<String> {
    let fonts = ["\\mathrm", "\\mathit", "\\text", "\\rm", "\\,"];
    let bare = fonts.iter().fold(text.to_owned(), |text, font| text.replace(font, ""));
    let letters = bare.trim_start_matches('_').chars().map(|c| match c {
        '{' | '}' | '\\' | ' ' => Some(String::new()),
        ',' | '_' => Some("_".to_owned()),
        _ if c.is_ascii_alphanumeric() => Some(c.into()),
        _ => small_letter(c).map(String::from).or_else(|| letter_name(c)),
    });
    let mend = "for a computed index, write it as in lambda[n + 1]";
    let letters: Option<String> = letters.collect();
    Ok(format!("_{}", letters.ok_or_else(|| error(span, "a subscript holds only letters and digits", mend))?))
}

pub fn ticks(prime: Pair<Rule>) -> usize {
    let count = |tick: Pair<Rule>| match tick.as_str() {
        "″" | "\"" | "”" | "ʺ" | "\u{308}" => 2,
        "‴" => 3,
        _ => 1,
    };
    prime.into_inner().map(count).sum()
}

/// The exact value of a decimal, or of superscript digits.
pub fn number(pair: &Pair<Rule>, most_digits: usize) -> Result<RBig> {
    let plain = |c| "⁰¹²³⁴⁵⁶⁷⁸⁹⁻−^E".chars().position(|own| own == c).map_or(c, |at| b"0123456789--ee"[at].into());
    let text: String = pair.as_str().chars().filter(|&c| c != '*').map(plain).collect();
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let over = |what| {
        let cause = format!("{what} over the limit of {most_digits}");
        limits::exceeded(cause, "use a smaller number, or a symbol in its place").at(&span_of(pair))
    };
    if whole.len() + fraction.len() > most_digits {
        return Err(over("the digits of this number are"));
    }
    let exponent = exponent.parse::<i32>().ok().filter(|exponent| exponent.unsigned_abs() as usize <= most_digits);
    let exponent = exponent.ok_or_else(|| over("the exponent of this number is"))? - fraction.len() as i32;
    let digits: IBig = format!("{whole}{fraction}").parse().map_err(|_| over("this number is"))?;
    Ok(number::pow(&UBig::from(10u8).into(), exponent) * digits)
}
