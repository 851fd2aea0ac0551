//! All that people read of a game and its device.
//!
//! Everything here returns a string or writes to an [`io::Write`](std::io::Write). Nothing here
//! judges a device: its claims are repeated as they stand, so verify it first, or remove them.
//! This crate knows nothing of the methods that find devices.

mod answer;
mod argument;
mod assessment;
mod best;
mod claims;
mod csv;
mod draw;
mod error;
mod explain;
mod flow;
mod glance;
mod goal;
mod info;
mod information;
pub mod json;
mod markup;
mod matrix;
mod mediator;
mod names;
mod number;
mod outcomes;
mod page;
mod play;
mod plot;
mod sample;
mod strict_part;
mod table;
mod tex;
mod trembles;
mod wheel;

pub use answer::answer;
pub use argument::Appendix;
pub use assessment::{assessment, assessment_text, outcome_line, outcome_text};
pub use claims::guarantee_sentence;
pub use csv::csv_table;
pub use draw::{Drawing, svg, tikz};
pub use error::ReportError;
pub use explain::{Case, Explanation, InfosetExplanation, Margin, Term, explain};
pub use goal::{as_asked, is_minimised, outlook, proof_text, sum_name};
pub use info::{InfoOptions, info_json, info_text};
pub use information::information_json;
pub use matrix::matrix_latex;
pub use mediator::Mediator;
pub use number::{readable, readable_column};
pub use outcomes::{Outcome, Outcomes, outcomes};
pub use page::{Card, Extras, cards_html, html};
pub use plot::{Plot, Polygon};
pub use sample::{SampleFormat, Sampler};
pub use table::{figures, paragraph};
pub use tex::tabular;
pub use trembles::trembles_text;
