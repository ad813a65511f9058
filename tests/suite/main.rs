//! The tests, by behaviour. They are one program, so that they build once.

mod bad_input;
mod commands;
mod common;
mod crossing;
mod drift;
mod evaluators;
mod expressions;
mod frequency;
mod fuzz;
mod generated;
mod latex;
mod layers;
mod manual;
mod misreads;
mod paper_frequency;
mod paper_phase;
mod phase;
mod small;
mod snapshots;
mod spellings;
mod stored;
mod tables;
mod verify;
mod wolfram;
