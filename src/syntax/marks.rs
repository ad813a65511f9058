//! Marks that any notation may hold: invisible operators, layout, degrees, bars, and `c.c.`.

use super::respell::Respelt;

pub fn respell(text: &mut Respelt) {
    // Word and MathML mark a function's application, and text from the web has joiners and soft hyphens.
    text.rewrite(&["\u{2061}", "\u{2060}", "\u{ad}"], "[\u{2061}\u{2060}\u{ad}]", "");
    text.rewrite(&["\u{2063}"], "\u{2063}", ",");
    text.rewrite(&["ⅈ", "\\[ImaginaryI]"], r"ⅈ|\\\[ImaginaryI\]", " i ");
    text.rewrite(&["\\rm"], r"\{\s*\\rm\s+([A-Za-z0-9]+)\s*\}", r"\mathrm{${1}}");
    layout(text);
    // Python's 1j. If it is imaginary in an exponent it is so everywhere, and must not pass for a parameter.
    let length = text.text.len();
    text.rewrite(&["exp("], r"(exp\(\s*-?\s*[0-9.]+)j\b", "${1}*i");
    if text.text.len() > length {
        text.rewrite(&["j"], r"(\b[0-9][0-9.]*(?:e-?[0-9]+)?)j\b", "${1}*i");
    }
}

/// What LaTeX does not set as mathematics, and would here pass for a factor.
fn layout(text: &mut Respelt) {
    let length = r"-?[0-9.]*\s*(?:pt|mm|cm|in|ex|em|bp|pc|\\baselineskip|\\jot)";
    text.rewrite(&[r"\\["], &format!(r"\\\\\[\s*{length}\s*\]"), r"\\");
    let columns = r"\\begin\{(?:array|alignat\*?|alignedat)\}\s*(?:\[[tcb]\])?\s*\{[^{}]*\}";
    text.rewrite(&["\\begin"], &format!(r"{columns}|\\begin\{{(?:aligned|gathered)\}}\[[tcb]\]"), " ");
    let words = r"\\(?:text|textrm|mathrm)\{\s*(?:and|with|where)\s*\}|,\s*(?:and|with|where)\s+([A-Za-z\\Α-ω])";
    text.rewrite(&["and", "with", "where"], words, "; ${1}");
    // SymPy writes φ(t) as \phi{\left(t \right)}.
    let argument = r"([A-Za-z0-9}])\{\\left\(\s*(\\?[A-Za-z]+)\s*\\right\)\}";
    text.rewrite(&["{\\left("], argument, "${1}(${2})");
}

/// These become commands, so they wait until it is known whether the text is LaTeX.
pub fn respell_as_commands(text: &mut Respelt) {
    let degree = r"\^\s*\{\s*\\circ\s*\}|\^\s*\\circ\b|\^?°|\\textdegree\b|\\\[Degree\]";
    text.rewrite(&["\\circ", "°", "\\textdegree", "[Degree]"], degree, r" \degree ");
    text.rewrite(&["\\%"], r"\\%", r" \percent ");
    text.rewrite(&["ⅇ", "\\[ExponentialE]"], r"ⅇ|\\\[ExponentialE\]", r"\mathrm{e}");
    let conjugate = r"\\(?:text|textrm|mathrm)\{\s*[ch]\.(?:\s|\\,)*c\.?\s*\}|\b[ch]\.(?:\s|\\,)*c\b\.?";
    text.rewrite(&["c.", "h."], conjugate, r" \conjugate ");
    text.rewrite(&["vert"], r"\\[lr]?vert\b", "|");
    bars(text);
}

/// A bar closes if one is open in the same bracket and a term stands before it.
fn bars(text: &mut Respelt) {
    let (mut edits, mut open, mut follows_term) = (Vec::new(), Vec::new(), false);
    for (at, c) in text.text.char_indices().filter(|(_, c)| !c.is_whitespace()) {
        let is_left = c == '|' && ["\\left", "\\bigl", "\\Bigl"].iter().any(|size| text.text[..at].ends_with(size));
        match c {
            '|' if follows_term && !is_left && matches!(open.last(), Some(Some(_))) => {
                edits.extend(open.pop().flatten().map(|from| (from..from + 1, " (abs(".to_owned())));
                edits.push((at..at + 1, "))".to_owned()));
                continue;
            }
            '|' => open.push(Some(at)),
            '(' | '[' | '{' => open.push(None),
            ')' | ']' | '}' => drop(open.pop()),
            _ => {}
        }
        follows_term = !"|([{+-−*/=^,".contains(c);
    }
    edits.sort_by_key(|edit| edit.0.start);
    text.edit(edits);
}
