//! Tests of all that people read.
//!
//! Those in `browser` and `tex` run `chromium`, `firefox` and `pdflatex` from `PATH`. Where the program is
//! absent they say so and pass, unless `EFPCE_REQUIRE_TOOLS` is set, when they fail.

mod answer;
mod browser;
mod browsers;
mod common;
mod drawing;
mod explain;
mod outcomes;
mod probabilities;
mod sample;
mod tex;
