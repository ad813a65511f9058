//! One printer per format, and the documents that they print.

mod code;
mod document;
mod fraction;
mod latex;
mod layout;
mod page;
mod python;
mod rust;
mod stream;
mod symbols;
mod text;

pub use code::Language;
pub use document::{Definition, Document, Note, Parts, Span};
pub use stream::{Format, OrderStats};
pub use symbols::name as latex_name;
