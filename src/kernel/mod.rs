//! The numeric kernel. Generated Rust embeds these same files, so they use nothing but `std` and each other, and
//! must compile without warnings in editions 2021 and 2024. `src/generate/arrays` mirrors some.

pub mod common;
pub mod crossing;
pub mod drift;
pub mod exact;
pub mod far;
pub mod frequency;
pub mod lanes;
pub mod outer;
pub mod panel;
pub mod passage;
pub mod periodic;
pub mod phase;
pub mod pieces;
pub mod series;
pub mod shift;
pub mod system;
pub mod tail;
pub mod tail_table;

pub use common::Scaled;
pub use panel::{NODES, Panel};
pub use shift::{exact_shift, is_strong};
