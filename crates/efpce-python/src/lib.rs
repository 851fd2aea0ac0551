//! `efpce._native`, the private half of the Python package in `python/efpce`.
//!
//! It knows no mathematics. Exact numbers leave as strings, and results as the text and JSON of the
//! command line. `python/efpce/_native.pyi` lists what is here.

mod builder;
mod curve;
mod device;
mod engine;
mod failure;
mod game;
mod judging;
mod number;
mod pool;
mod showing;
mod solving;
mod surveys;
mod watch;

use pyo3::prelude::*;

/// A result in each of its formats, by name.
type Formats = std::collections::HashMap<&'static str, String>;

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::{
        builder::Builder,
        curve::Curve,
        device::Device,
        game::{Game, families, printable},
        judging::{gap, perturb, verify, verify_proof},
        number::exact,
        showing::{answer, explain, extend, outcomes, page, sample},
        solving::solve,
        surveys::{compare, frontier},
        watch::Watch,
    };

    #[pymodule_export]
    const MAX_FILE_BYTES: u64 = efpce::formats::MAX_FILE_BYTES;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
