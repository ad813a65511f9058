//! Names in LaTeX, with their widths in points in 10 pt Computer Modern.

use super::layout::Tex;
use crate::expr::names::{ACCENTS, is_greek, stem};

/// What a script's width is, of the same at full size.
pub const SCRIPT: f32 = 0.83;

/// The capitals that differ from Latin ones, and so have commands.
const CAPITALS: [&str; 11] =
    ["Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega"];

fn width(c: char) -> f32 {
    match c {
        'i' | 'l' | 't' | ',' | '.' => 3.7,
        '0'..='9' | 'b' | 'c' | 'e' | 'j' | 'o' | 'q' | 'r' | 's' => 5.0,
        'm' | 'w' => 8.8,
        'a'..='z' => 6.0,
        'M' | 'W' => 10.9,
        _ => 9.1,
    }
}

/// Letters and digits. Anything else, which only the library's callers can put in a name, is set as a character.
fn word(word: &str) -> Tex {
    // amsmath alone has no \varkappa.
    let word = if word == "varkappa" { "kappa" } else { word };
    let is_small = word.starts_with(|c: char| c.is_ascii_lowercase());
    if is_greek(word) && word != "omicron" && (is_small || CAPITALS.contains(&word)) {
        return Tex::new(format!("\\{word} "), if is_small && word != "varpi" { 6.9 } else { 8.4 });
    }
    if let Some(letter @ ("psi" | "chi" | "phi")) = word.strip_prefix('d') {
        return Tex::new(format!("\\delta\\{letter} "), 11.8);
    }
    if let Some((accent, under)) = ACCENTS.iter().find_map(|accent| Some((accent, word.strip_suffix(accent)?)))
        && (under.len() == 1 || is_greek(under))
    {
        let under = self::word(under);
        return Tex::new(format!("\\{accent}{{{}}}", under.trimmed()), under.width());
    }
    if let [letter @ b'A'..=b'Z', b'c', b'a', b'l'] = word.as_bytes() {
        return Tex::new(format!("\\mathcal{{{}}}", char::from(*letter)), 12.0);
    }
    let shown = |c: char| match c {
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        _ if c.is_ascii_graphic() => format!("\\text{{\\ttfamily\\symbol{{{}}}}}", c as u32),
        _ => "?".to_owned(),
    };
    let letters: String = word.chars().map(shown).collect();
    let is_word = word.chars().filter(char::is_ascii_alphabetic).count() > 1;
    Tex::new(if is_word { format!("\\mathrm{{{letters}}}") } else { letters }, word.chars().map(width).sum())
}

/// A name, with an index that is already set. Digits, and whatever follows an underscore, go below.
pub fn indexed_name(name: &str, index: Option<Tex>) -> Tex {
    if let Some(changed) = name.strip_prefix('Δ') {
        let changed = indexed_name(changed, index);
        return Tex::new(format!("\\Delta {}", changed.source), changed.width() + 8.4);
    }
    let (head, tail) = name.split_at(if stem(name).is_empty() { name.len() } else { stem(name).len() });
    let parts = tail.strip_prefix('_').unwrap_or(tail).split('_').filter(|_| !tail.is_empty());
    let parts = parts.map(|part| if part.is_empty() { Tex::new("\\_", 6.0) } else { word(part) });
    let (head, parts) = (word(head), parts.chain(index).collect::<Vec<_>>());
    if parts.is_empty() {
        return head;
    }
    let below = itertools::join(parts.iter().map(Tex::trimmed), ",");
    let width = parts.iter().map(|part| part.width() + 2.8).sum::<f32>() - 2.8;
    Tex::new(format!("{}_{{{below}}}", head.trimmed()), head.width() + SCRIPT * width + 0.5)
}
