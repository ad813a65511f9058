//! Names in LaTeX, with their widths in points in 10 pt Computer Modern.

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
fn word(word: &str) -> (String, f32) {
    // amsmath alone has no \varkappa.
    let word = if word == "varkappa" { "kappa" } else { word };
    let is_small = word.starts_with(|c: char| c.is_ascii_lowercase());
    if is_greek(word) && word != "omicron" && (is_small || CAPITALS.contains(&word)) {
        return (format!("\\{word} "), if is_small && word != "varpi" { 6.9 } else { 8.4 });
    }
    if let Some(letter) = word.strip_prefix('d').filter(|letter| matches!(*letter, "psi" | "chi" | "phi")) {
        return (format!("\\delta\\{letter} "), 11.8);
    }
    if let Some((accent, under)) = ACCENTS.iter().find_map(|accent| Some((accent, word.strip_suffix(accent)?)))
        && (under.len() == 1 || is_greek(under))
    {
        let (under, width) = self::word(under);
        return (format!("\\{accent}{{{}}}", under.trim_end()), width);
    }
    if let Some(letter) = word
        .strip_suffix("cal")
        .filter(|letter| letter.len() == 1 && letter.starts_with(|c: char| c.is_ascii_uppercase()))
    {
        return (format!("\\mathcal{{{letter}}}"), 12.0);
    }
    let shown = |c: char| match c {
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        _ if c.is_ascii_graphic() => format!("\\text{{\\ttfamily\\symbol{{{}}}}}", c as u32),
        _ => "?".to_owned(),
    };
    let (letters, width) = (word.chars().map(shown).collect::<String>(), word.chars().map(width).sum());
    let is_word = word.chars().filter(char::is_ascii_alphabetic).count() > 1;
    (if is_word { format!("\\mathrm{{{letters}}}") } else { letters }, width)
}

/// A name, with an index that is already set. Digits, and whatever follows an underscore, go below.
pub fn indexed_name(name: &str, index: Option<(String, f32)>) -> (String, f32) {
    if let Some(changed) = name.strip_prefix('Δ') {
        let (source, width) = indexed_name(changed, index);
        return (format!("\\Delta {source}"), width + 8.4);
    }
    let head = if stem(name).is_empty() { name } else { stem(name) };
    let (head_tex, head_width) = word(head);
    let tail = &name[head.len()..];
    let parts = tail.strip_prefix('_').unwrap_or(tail).split('_').filter(|_| !tail.is_empty());
    let parts: Vec<_> =
        parts.map(|part| if part.is_empty() { ("\\_".to_owned(), 6.0) } else { word(part) }).chain(index).collect();
    if parts.is_empty() {
        return (head_tex, head_width);
    }
    let below: Vec<&str> = parts.iter().map(|part| part.0.trim_end()).collect();
    let width = parts.iter().map(|part| part.1 + 2.8).sum::<f32>() - 2.8;
    (format!("{}_{{{}}}", head_tex.trim_end(), below.join(",")), head_width + SCRIPT * width + 0.5)
}

pub fn name(name: &str) -> String {
    indexed_name(name, None).0
}
