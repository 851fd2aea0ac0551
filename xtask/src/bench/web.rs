//! The size of the site, and its time on Leduc beside the command's.

use anyhow::Result;

use super::Bench;
use crate::{web, workspace};

pub(super) fn run(bench: &Bench) -> Result<()> {
    let shell = workspace::shell()?;
    web::install_tools(&shell)?;
    web::drive(&shell, "measure.js", bench.efpce.path())
}
