//! Names. Inside cornu they hold only ASCII letters, digits and underscores, so no output needs to quote them.

use std::collections::HashSet;

/// The Greek letters with their names, which Unicode has in the order of the alphabet.
fn greek() -> impl Iterator<Item = (&'static str, char)> {
    let names = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau \
        upsilon phi chi psi omega";
    names.split(' ').zip(('α'..='ω').filter(|&letter| letter != 'ς'))
}

/// Second shapes of a letter that mean the same.
const SHAPES: [(&str, char); 7] =
    [("phi", 'ϕ'), ("epsilon", 'ϵ'), ("theta", 'ϑ'), ("kappa", 'ϰ'), ("mu", 'µ'), ("varpi", 'ϖ'), ("varrho", 'ϱ')];

/// Endings that print as accents, as in `atilde`.
pub const ACCENTS: [&str; 4] = ["tilde", "hat", "bar", "check"];

pub fn greek_name(letter: char) -> Option<String> {
    let lower = letter.to_lowercase().next()?;
    let (name, _) = greek().chain(SHAPES).find(|entry| entry.1 == lower)?;
    Some(if lower == letter { name.to_owned() } else { name[..1].to_uppercase() + &name[1..] })
}

#[cfg(feature = "plot")]
pub fn greek_letter(name: &str) -> Option<char> {
    greek().find(|entry| entry.0 == name).map(|entry| entry.1)
}

/// Whether the name is that of a Greek letter, small or capital.
pub fn is_greek(name: &str) -> bool {
    let variant = matches!(name, "varpi" | "varrho" | "varsigma" | "vartheta" | "varepsilon" | "varkappa");
    variant || greek().any(|(greek, _)| greek.eq_ignore_ascii_case(name) && greek[1..] == name[1..])
}

/// The part of a name before its subscript: `lambda` for `lambda_12` and `lambda12`.
pub fn stem(name: &str) -> &str {
    &name[..name.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(name.len())]
}

/// `lambda[3]` and `lambda_3` look alike in print, so they are one symbol.
pub fn key(name: &str) -> String {
    name.replace('[', "_").replace([']', ' '], "")
}

/// Hands out names for a solution's own symbols that differ from the user's.
#[derive(Clone, Debug)]
pub struct Fresh {
    stems: HashSet<String>,
    subscripts: HashSet<String>,
    /// The index of the equation's open sum, which only other indices may share.
    index: Option<String>,
}

impl Fresh {
    pub fn avoiding<'a>(names: impl IntoIterator<Item = &'a str>, index: Option<String>) -> Self {
        let parts = |name: &str| (stem(name).to_owned(), name.rsplit('_').next().unwrap_or_default().to_owned());
        let (stems, subscripts) = names.into_iter().map(parts).unzip();
        Self { stems, subscripts, index }
    }

    /// The stem itself, or with accents if the user has it.
    pub fn name(&self, wanted: &str) -> String {
        self.first(wanted, |name| !self.stems.contains(name))
    }

    /// A name for a bound variable. It must not be a subscript either, since `a_t` under a `t` reads as `a[t]`.
    pub fn variable(&self, wanted: &str) -> String {
        self.first(wanted, |name| self.is_unused(name))
    }

    fn first(&self, stem: &str, is_free: impl Fn(&str) -> bool) -> String {
        let accented = (1..).flat_map(|count| ACCENTS.map(|accent| format!("{stem}{}", accent.repeat(count))));
        let mut names = std::iter::once(stem.to_owned()).chain(accented);
        names.find(|name| is_free(name) && self.index.as_ref() != Some(name)).unwrap_or_default()
    }

    fn is_unused(&self, name: &str) -> bool {
        !self.stems.contains(name) && !self.subscripts.contains(name)
    }

    /// Summation indices: n, m, p and so on.
    pub fn indices(&self, count: usize) -> Vec<String> {
        let letters = ["n", "m", "p", "q", "r", "s", "u", "v"].into_iter().filter(|name| self.is_unused(name));
        let letters: Vec<String> = letters.take(count).map(str::to_owned).collect();
        if letters.len() == count { letters } else { (1..=count).map(|k| format!("{}_{k}", self.name("n"))).collect() }
    }
}
