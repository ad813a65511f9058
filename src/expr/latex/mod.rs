//! Expressions in LaTeX.

pub mod layout;
pub mod symbols;

use dashu_int::UBig;
use dashu_int::ops::Abs;

use super::fraction::{Fraction, Power, Side, is_constant, is_first_power, is_root, is_tight, open_sums};
use crate::expr::BESSEL;
use crate::{Binder, Constant, Expr, Function, Node};
use layout::Tex;
use symbols::{SCRIPT, indexed_name};

/// The widest thing to put over or under a fraction line, where it cannot break.
const WIDEST_FRACTION: f32 = 150.0;

const OPERATORS: [&str; 9] =
    ["\\sin", "\\cos", "\\tan", "\\ln", "\\arctan", "\\exp", "\\operatorname", "\\sum", "\\int"];

/// Where an expression stands, which decides how its fractions are set.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Display,
    Bracket,
    Argument,
    /// In a script or a sentence: fractions take a slash.
    Inline,
}

pub fn sum(terms: &[Expr], style: Style, is_first: bool) -> Tex {
    let mut tex = Tex::default();
    for (at, own) in terms.iter().enumerate() {
        let fraction = Fraction::new(own);
        let sign = fraction.sign.spelt(["+", "-", "\\pm", "\\mp"]);
        if at > 0 {
            tex.may_break(false);
        }
        if at > 0 || !is_first {
            tex.push(&format!(" {sign} "), 12.3);
        } else if !fraction.sign.is_plus() {
            tex.push(&format!("{sign}{}", if sign.len() > 1 { " " } else { "" }), 7.8);
        }
        tex.append(term(fraction, style));
    }
    tex
}

pub fn expr(expr: &Expr, style: Style) -> Tex {
    sum(expr.terms(), style, true)
}

fn number(number: &UBig) -> Tex {
    Tex::digits(&number.to_string())
}

fn name(name: &str, index: Option<&Expr>) -> Tex {
    let bare = name.trim_end_matches('\'');
    let mut tex = indexed_name(bare, index.map(|index| expr(index, Style::Inline)));
    if bare != name {
        tex.push(&name[bare.len()..], 6.0);
    }
    tex
}

fn root(inside: &Tex) -> Tex {
    if inside.width() > WIDEST_FRACTION {
        return inside.clone().grouped().raised(&Tex::new("1/2", 15.0));
    }
    Tex::new(format!("\\sqrt{{{}}}", inside.trimmed()), inside.width() + if inside.height > 0 { 10.6 } else { 8.4 })
        .tall(inside.height)
}

/// Factors side by side, with a thin space where two would run together.
fn juxtaposed(factors: impl IntoIterator<Item = Tex>) -> Tex {
    let mut tex = Tex::default();
    let mut wants_space = false;
    for factor in factors {
        let starts = |marks: &[&str]| marks.iter().any(|mark| factor.source.starts_with(mark));
        if !tex.source.is_empty() {
            if factor.width() > 25.0 {
                tex.may_break(true);
            }
            // A parameter C or S in front of a bracket would read as a Fresnel integral.
            let is_bracket = starts(&["(", "[", "\\big", "\\Big"]);
            if factor.source.starts_with(|c: char| c.is_ascii_digit())
                || (is_bracket && tex.source.ends_with(['C', 'S']))
            {
                tex.push(" \\cdot ", 7.3);
            } else if starts(&OPERATORS) {
                // TeX leaves this space itself.
                tex.push("", 1.7);
            } else if wants_space || factor.source.starts_with("\\mathrm") {
                tex.push("\\,", 1.7);
            }
        }
        wants_space = starts(&OPERATORS) || starts(&["\\sqrt", "\\frac", "\\mathrm"]) || factor.source.contains('.');
        tex.append(factor);
    }
    tex
}

fn side(side: &Side, style: Style) -> Vec<Tex> {
    let under_root = |base: &&Expr| {
        if side.under_root.len() == 1 || is_tight(base) { expr(base, style) } else { expr(base, style).grouped() }
    };
    let root = (!side.under_root.is_empty()).then(|| root(&juxtaposed(side.under_root.iter().map(under_root))));
    let powers = side.powers.iter().map(|&own| power(own, style));
    (!side.number.is_one()).then(|| number(&side.number)).into_iter().chain(root).chain(powers).collect()
}

/// One side of a fraction line, which needs no bracket around a lone sum.
fn over_the_line(own: &Side) -> Tex {
    match (&own.powers[..], own.count()) {
        (_, 0) => Tex::new("1", 5.0),
        (&[(base, exponent)], 1) if is_first_power(exponent) => expr(base, Style::Inline),
        _ => juxtaposed(side(own, Style::Inline)),
    }
}

fn term(Fraction { mut above, below, after, .. }: Fraction, style: Style) -> Tex {
    let last = after.len().saturating_sub(1);
    let after = after.iter().enumerate().map(|(at, &own)| match own.0.node() {
        // A sum or integral would reach over the factors after it.
        Node::Bound(..) if at < last && is_first_power(own.1) => power(own, style).grouped(),
        _ => power(own, style),
    });
    let after: Vec<Tex> = after.collect();
    if below.count() == 0 {
        let one = (above.count() + after.len() == 0).then(|| Tex::new("1", 5.0));
        return juxtaposed(one.into_iter().chain(side(&above, style)).chain(after));
    }
    let denominator = over_the_line(&below);
    if style == Style::Inline
        || [&above, &below].iter().any(|side| number(&side.number).width() > WIDEST_FRACTION)
        || denominator.width().max(over_the_line(&above).width()) > WIDEST_FRACTION
            && below.count() > usize::from(!below.number.is_one())
    {
        let is_unclear = style != Style::Inline && !after.is_empty();
        let tex = juxtaposed(side(&above, style).into_iter().chain(after));
        let mut tex = if is_unclear { tex.grouped() } else { tex };
        tex.push(if tex.source.is_empty() { "1/" } else { "/" }, 10.0);
        let denominator = juxtaposed(side(&below, style));
        tex.append(if below.count() > 1 { denominator.grouped() } else { denominator });
        return tex;
    }
    // Over a plain number go only numbers, as in (√2/4) λ², unless one symbol is all there is.
    let is_plain = below.count() == 1 && !below.number.is_one();
    let is_lone = above.count() == 1
        && after.is_empty()
        && style != Style::Argument
        && above.powers.iter().all(|own| is_tight(own.0));
    let mut outside = Vec::new();
    if is_plain && !is_lone {
        let is_number =
            |base: &Expr| is_constant(base) || (base.is_numeric() && expr(base, style).width() < WIDEST_FRACTION);
        let stays =
            above.powers.iter().take_while(|own| is_number(own.0) || (is_root(own.1) && is_tight(own.0))).count();
        outside.extend(above.powers.drain(stays..).map(|own| power(own, style)));
    }
    let numerator = over_the_line(&above);
    let is_bare_number = above.count() == usize::from(!above.number.is_one()) && outside.is_empty() && after.is_empty();
    let is_small = is_plain && (style == Style::Argument || (style == Style::Bracket && is_bare_number));
    let (command, scale, height) = if is_small { ("tfrac", SCRIPT, 1) } else { ("frac", 1.0, 3) };
    let source = format!("\\{command}{{{}}}{{{}}}", numerator.trimmed(), denominator.trimmed());
    let fraction = Tex::new(source, scale * numerator.width().max(denominator.width()) + 2.4).tall(height);
    juxtaposed([fraction].into_iter().chain(outside).chain(after))
}

fn power((base, exponent): Power, style: Style) -> Tex {
    let inner = if style == Style::Display { Style::Bracket } else { style };
    if is_root(exponent) && expr(base, Style::Inline).width() < WIDEST_FRACTION {
        return root(&expr(base, Style::Inline));
    }
    let exponent = (!is_first_power(exponent)).then(|| expr(&exponent.clone().abs().into(), Style::Inline));
    match (base.node(), exponent) {
        (Node::Function(function, argument), exponent) => self::function(*function, argument, exponent, style),
        (Node::Bound(..) | Node::Power(..) | Node::Decimal(_), None) => atom(base, style),
        (_, exponent) => {
            let tex = if is_tight(base) { atom(base, style) } else { expr(base, inner).grouped() };
            exponent.iter().fold(tex, Tex::raised)
        }
    }
}

fn function(function: Function, argument: &Expr, exponent: Option<Tex>, style: Style) -> Tex {
    let inside = expr(argument, if style == Style::Inline { style } else { Style::Argument });
    let name = match function {
        Function::Abs => inside.clone().delimited("|", "|"),
        Function::FresnelC | Function::FresnelS => Tex::new(function.name(), 7.9),
        Function::Atan => Tex::new("\\arctan ", 29.0),
        Function::Sgn => Tex::new("\\operatorname{sgn}", 15.0),
        _ => Tex::new(format!("\\{} ", function.name()), 15.5),
    };
    let mut tex = exponent.iter().fold(name, Tex::raised);
    // cos ψ, sin 2ψ and ln|x| need no brackets.
    let (multiple, rest) = argument.split_coefficient();
    let is_bare = match rest {
        [] => function == Function::Ln,
        [only] => matches!(only.node(), Node::Symbol(..) | Node::Function(Function::Abs, _)),
        _ => false,
    };
    // Beside a slash, or after a less familiar name, it would not be clear where a bare argument ends.
    let is_familiar = matches!(function, Function::Sin | Function::Cos | Function::Tan | Function::Ln);
    if is_familiar && style != Style::Inline && is_bare && multiple.denominator().is_one() && *multiple > 0.into() {
        tex.push("", 1.7);
        tex.append(inside);
    } else if function != Function::Abs {
        tex.append(inside.delimited("(", ")"));
    }
    tex
}

fn arguments(arguments: &[Expr], style: Style) -> Tex {
    let mut tex = Tex::default();
    for (at, argument) in arguments.iter().enumerate() {
        if at > 0 {
            tex.push(", ", 4.5);
        }
        tex.append(expr(argument, if style == Style::Inline { style } else { Style::Argument }));
    }
    tex.delimited("(", ")")
}

fn atom(own: &Expr, style: Style) -> Tex {
    match own.node() {
        Node::Constant(Constant::Pi) => Tex::new("\\pi ", 6.1),
        Node::Constant(Constant::EulerGamma) => Tex::new("\\gamma_{\\mathrm{E}}", 11.5),
        Node::Constant(Constant::Infinity) => Tex::new("\\infty ", 10.0),
        Node::Decimal(digits) => {
            let digits: String = digits.chars().filter(|c| c.is_ascii_digit() || ".e-".contains(*c)).collect();
            let width = 5.0 * digits.len() as f32;
            match digits.split_once('e') {
                Some((mantissa, exponent)) => Tex::new(format!("{mantissa}\\times 10^{{{exponent}}}"), width + 18.0),
                None => Tex::new(&digits, width),
            }
        }
        Node::Symbol(own, index) => name(own, index.as_ref()),
        Node::Call(own, parts) => {
            let (mut tex, parts) = match &parts[..] {
                [order, _] if own == BESSEL => (name("J", Some(order)), &parts[1..]),
                _ => (name(own, None), &parts[..]),
            };
            tex.append(arguments(parts, style));
            tex
        }
        Node::Power(base, exponent) => {
            let is_bare = is_tight(base) && !matches!(base.node(), Node::Function(..));
            let tex = if is_bare { atom(base, style) } else { expr(base, style).grouped() };
            tex.raised(&expr(exponent, Style::Inline))
        }
        Node::Bound(binder, variable, body) => bound(own, binder, &name(variable, None), body, style),
        _ => expr(own, style),
    }
}

fn bound(whole: &Expr, binder: &Binder, variable: &Tex, body: &Expr, style: Style) -> Tex {
    let (indices, inside) = open_sums(whole);
    let body = if indices.is_empty() { body } else { inside };
    let is_signed = !Fraction::new(&body.terms()[0]).sign.is_plus();
    let body = if body.terms().len() > 1 || is_signed { expr(body, style).grouped() } else { expr(body, style) };
    let (script, v) = (|limit: &Expr| expr(limit, Style::Inline), variable.trimmed());
    let sum = |below: String, width: f32, above: &str| {
        Tex::new(format!("\\sum_{{{below}}}{above} "), (SCRIPT * width).max(14.5) + 3.4)
    };
    let (mut tex, end) = match binder {
        Binder::OpenSum => {
            let names: Vec<Tex> = indices.iter().map(|index| name(index, None)).collect();
            let below = names.iter().map(Tex::trimmed).collect::<Vec<_>>().join(",");
            (sum(below, names.iter().map(|name| name.width() + 2.8).sum(), ""), Tex::default())
        }
        Binder::Sum(from, to) => {
            let (from, to) = (script(from), script(to));
            let width = to.width().max(variable.width() + 7.8 + from.width());
            (sum(format!("{v}={}", from.trimmed()), width, &format!("^{{{}}}", to.trimmed())), Tex::default())
        }
        Binder::Integral(from, to) => {
            let (from, to) = (script(from), script(to));
            let sign = format!("\\int_{{{}}}^{{{}}} ", from.trimmed(), to.trimmed());
            let differential = Tex::new(format!("\\,\\mathrm{{d}}{v} "), 7.3 + variable.width());
            (Tex::new(sign, 14.0 + SCRIPT * from.width().max(to.width())), differential)
        }
        Binder::Derivative(point, times) => {
            let times = if *times == 1 { String::new() } else { format!("^{{{times}}}") };
            let operator = format!("\\frac{{\\mathrm{{d}}{times}}}{{\\mathrm{{d}}{v}{times}}}\\,");
            let point = script(point);
            let bar = format!("\\bigg|_{{{v}={}}}", point.trimmed());
            let below = variable.width() + point.width();
            (Tex::new(operator, 20.0 + variable.width()), Tex::new(bar, 11.0 + SCRIPT * below))
        }
    };
    tex.append(body);
    tex.append(end);
    tex.tall(if style == Style::Inline { 1 } else { 3 })
}

impl Expr {
    /// The expression as LaTeX mathematics, on one line and without the surrounding `$`.
    pub fn to_latex(&self) -> String {
        expr(self, Style::Display).trimmed().to_owned()
    }
}
