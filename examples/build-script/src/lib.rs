//! A crate whose build script generates an evaluator. It is a library because a second program in this repository
//! would make `cargo install --git` ask which one is meant.

include!(concat!(env!("OUT_DIR"), "/resonance.rs"));

#[test]
fn it_solves_the_equation() {
    assert!((Solution::new(0.1, 0.0).unwrap().value(2.0) - 2.171_936_438_5).abs() < 1e-9);
}
