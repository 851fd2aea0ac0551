//! `efpce._native`, the private half of the Python package in `python/efpce`.
//!
//! It knows no mathematics. Exact numbers leave as strings, and results as the text and JSON of the
//! command line. `python/efpce/_native.pyi` lists what is here.

mod builder;
mod curve;
mod device;
mod failure;
mod game;
mod number;
mod pool;
mod request;
mod watch;

use pyo3::prelude::*;

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::{
        builder::Builder,
        curve::Curve,
        device::Device,
        game::{Game, families, printable},
        number::exact,
        request::run,
        watch::Watch,
    };

    #[pymodule_export]
    const MAX_FILE_BYTES: u64 = efpce::formats::MAX_FILE_BYTES;
    #[pymodule_export]
    const MAX_NODES: usize = efpce::limits::MAX_NODES;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
