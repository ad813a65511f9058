//! The tests, by behaviour. They are one program, so that they build once.

mod bad_input;
mod commands;
mod common;
mod evaluators;
mod expressions;
mod frequency;
mod fuzz;
mod latex;
mod layers;
mod manual;
mod misreads;
mod paper_frequency;
mod paper_phase;
mod phase;
mod snapshots;
mod spellings;
mod tables;
