//! JSON and RON as one kind of tree, so that devices and trembles have one reader each.

mod parse;
mod syntax;
mod value;

pub(crate) use parse::Document;
pub(crate) use syntax::ron_fault;
pub(crate) use value::{Fields, Kind, Misfit, Value};
