//! The modules form layers, in the order in which `src/lib.rs` declares them.

use std::collections::HashMap;
use std::path::Path;

use regex_lite::Regex;

use crate::common::*;

/// A file's code, or that of all the files in a folder, without comments and unit tests.
fn code(path: &Path) -> String {
    if path.is_dir() {
        return path.read_dir().unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    let text = if path.extension().is_some_and(|own| own == "rs") {
        std::fs::read_to_string(path).unwrap()
    } else {
        String::new()
    };
    let lines = text.split("#[cfg(test)]").next().unwrap().lines().filter(|line| !line.trim().starts_with("//"));
    lines.map(|line| format!("{line}\n")).collect()
}

fn matches(pattern: &str, text: &str) -> Vec<String> {
    Regex::new(pattern).unwrap().captures_iter(text).map(|found| found[1].to_owned()).collect()
}

fn layers() -> Vec<(String, String)> {
    let layer = |name: String| {
        let folder = root(&format!("src/{name}"));
        (name, code(&if folder.is_dir() { folder } else { folder.with_extension("rs") }))
    };
    matches(r"(?m)^(?:pub )?mod (\w+);", &read("src/lib.rs")).into_iter().map(layer).collect()
}

#[test]
fn each_layer_uses_only_those_before_it_and_holds_its_types_methods() {
    let (layers, mut ranks) = (layers(), HashMap::new());
    for (rank, (name, _)) in layers.iter().enumerate() {
        let exports = matches(&format!(r"pub use {name}::([^;]*);"), &read("src/lib.rs")).join(" ");
        ranks.extend(matches(r"(\w+)", &exports).into_iter().chain([name.clone()]).map(|name| (name, rank)));
    }
    assert!(layers.len() > 10 && ranks["Problem"] > ranks["Expr"]);
    for (rank, (layer, code)) in layers.iter().enumerate() {
        for used in matches(r"(\w+)", &matches(r"crate::(\w+|\{[^}]*\})", code).join(" ")) {
            assert!(ranks.get(&used).is_none_or(|&own| own <= rank), "{layer} uses {used}");
        }
        for extended in matches(r"(?m)^impl (\w+) \{", code) {
            let is_own = code.contains(&format!("struct {extended}")) || code.contains(&format!("enum {extended}"));
            assert!(is_own, "{layer} adds methods to {extended}");
        }
    }
}

#[test]
fn only_the_command_line_names_flags() {
    // Generated files quote the command that makes them.
    for (layer, code) in layers().iter().filter(|(layer, _)| !matches!(layer.as_str(), "cli" | "generate")) {
        assert_eq!(matches(r#"[ "](--[a-z]+)"#, code), [""; 0], "{layer}");
    }
}

#[test]
fn only_its_own_file_names_a_kind_of_equation_or_a_language() {
    let named = |pattern: &str, path: &str| matches(pattern, &code(&root(path)));
    for kind in ["Phase", "Frequency"] {
        let (pattern, file) = (format!(r"(Equation::{kind})\b"), format!("src/kinds/{}.rs", kind.to_lowercase()));
        assert_eq!([named(&pattern, "src").len(), named(&pattern, &file).len()], [1, 1], "{kind}");
    }
    // A language is named where its dialect is picked, and where its flag is read.
    assert_eq!(named(r"Language::(Rust|Python|C)\b", "src"), ["Rust", "Python", "C"].repeat(2));
}
