//! Derivatives in the notations of Leibniz, Mathematica and SymPy, rewritten with primes.

use regex_lite::Captures;

use super::respell::Respelt;

const D: &str =
    r"(?:\\mathrm\s*\{d\}|\\mathrm d|\\text\{d\}|\\operatorname\{d\}|\\dd\b|\\partial|[d∂ⅆ𝑑])(?:\s|\\[,!])*";
const TWICE: &str = r"\s*(?:\^\s*2|\^\s*\{\s*2\s*\}|\*\*2|²)(?:\s|\\[,!])*";
/// A letter or a word, perhaps in a font and with a subscript.
const NAME: &str = r"(?:\\\[[A-Za-z]+\]|\\[a-z]+\{\\?[A-Za-z]+\}|\\?[A-Za-z][A-Za-z0-9]*|[Α-ϵ𝐴-𝜛])(?:_(?:\\[a-z]+)?\{(?:[^{}]|\{[^{}]*\})*\}|_\\?[A-Za-z0-9]+|_[Α-ϵ]|[₀-ₜᵣᵢⱼ]+)?";

pub fn respell(text: &mut Respelt) {
    algebra_systems(text);
    leibniz(text, TWICE, |_, _| true);
    // da/db may be a ratio of two parameters. It is a derivative if a has another, or if its statement has no other.
    let before = text.text.clone();
    let mut claimed = usize::MAX;
    leibniz(text, "", |name, at| {
        let start = before[..at].rfind(';').map_or(0, |at| at + 1);
        let statement = before[start..].split(';').next().unwrap_or_default();
        let has_other = ["'", "′", "″", "\"", "\\prime", "\\dot", "\\ddot", "\u{307}", "\u{308}"];
        let is_first = !has_other.iter().any(|mark| statement.contains(mark)) && claimed != start;
        claimed = if is_first { start } else { claimed };
        is_first || before.contains(&format!(" {name}''"))
    });
}

fn primed(name: &str, times: usize, time: &str) -> String {
    format!(" {name}{}({time})", "'".repeat(times))
}

/// `accept` is asked about each name, with the place of its derivative.
fn leibniz(text: &mut Respelt, twice: &str, mut accept: impl FnMut(&str, usize) -> bool) {
    let unknown = format!(r"(?<name>{NAME})(?:\s*\(\s*{NAME}\s*\))?");
    let (above, below) = (format!("{D}{twice}"), format!(r"{D}(?<time>{NAME}){twice}"));
    let frac = r"\\[tds]?frac\s*\{\s*";
    let forms = [
        format!(r"{frac}{above}{unknown}\s*\}}\s*\{{\s*{below}\s*\}}"),
        format!(r"{frac}{above}\}}\s*\{{\s*{below}\s*\}}(?:\s|\\,)*{unknown}"),
        format!(r"(?<edge>^|[^A-Za-z_\\]){above}/\s*{below}\s*{unknown}"),
        format!(r"(?<edge>^|[^A-Za-z_\\]){above}{unknown}\s*/\s*{below}"),
    ];
    let slashes = ["/d", "/ d", "/\\", "/ \\", "/{", "/∂", "/ⅆ", "/𝑑"];
    for (form, marks) in forms.iter().zip([&["frac"][..], &["frac"], &slashes, &slashes]) {
        text.replace(marks, form, |found| {
            let edge = found.name("edge").map_or("", |edge| edge.as_str());
            let times = if twice.is_empty() { 1 } else { 2 };
            let at = found.name("name")?.start();
            accept(&found["name"], at).then(|| format!("{edge}{}", primed(&found["name"], times, &found["time"])))
        });
    }
}

fn algebra_systems(text: &mut Respelt) {
    let letter = r"\\\[[A-Za-z]+\]|[A-Za-z0-9]+|[Α-ϵ]";
    text.replace(&["Subscript["], &format!(r"Subscript\[\s*({letter})\s*,\s*({letter})\s*\]"), |found| {
        Some(format!("{}_{{{}}}", &found[1], super::plain_name(&found[2])))
    });
    text.replace(&["Derivative["], &format!(r"Derivative\[\s*([1-9])\s*\]\[\s*({NAME})\s*\]"), |found| {
        Some(format!(" {}{}", &found[2], "'".repeat(found[1].parse().ok()?)))
    });
    // D[f[x], {x, 2}], D[f[x], x, x], Derivative(f(x), (x, 2)) and f(x).diff(x, 2).
    let function = format!(r"(?<name>{NAME})[\[(]\s*(?<time>{NAME})\s*[\])]");
    let by = format!(r"(?<by>[{{(]\s*{NAME}\s*,\s*\d\s*[}})]|{NAME}(?:\s*,\s*(?:{NAME}|\d))?)");
    let new = |found: &Captures| {
        let (time, by) = (&found["time"], found["by"].trim_matches(['{', '}', '(', ')']));
        let times = match by.split(',').map(str::trim).collect::<Vec<_>>()[..] {
            [once] if once == time => 1,
            [first, second] if first == time && second == time => 2,
            [first, times] if first == time => times.parse().ok()?,
            _ => return None,
        };
        Some(primed(&found["name"], times, time))
    };
    text.replace(&["D[", "Derivative("], &format!(r"\b(?:D\[|Derivative\()\s*{function}\s*,\s*{by}\s*[\])]"), new);
    text.replace(&[".diff("], &format!(r"{function}\.diff\(\s*{by}\s*\)"), new);
}
