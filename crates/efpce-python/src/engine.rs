//! What the calls that solve linear programs share.

use std::path::PathBuf;
use std::sync::Arc;

use efpce::Options;
use efpce::backend::{Backend, Dump, Native, default_backend};
use pyo3::prelude::*;

use crate::failure::{Failure, Result};
use crate::game::{File, Game, trembles};
use crate::watch::Watch;

/// Their keywords.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Engine {
    trembles: Option<File>,
    backend: Option<String>,
    pub(crate) dump_lp: Option<PathBuf>,
}

impl Engine {
    fn backend(&self) -> Result<Arc<dyn Backend>> {
        match self.backend.as_deref() {
            None => Ok(default_backend()),
            Some("native") => Ok(Arc::new(Native::new())),
            #[cfg(feature = "highs")]
            Some("highs") => Ok(Arc::new(efpce::backend::Highs::new())),
            #[cfg(not(feature = "highs"))]
            Some("highs") => Err(Failure::input("this build has no HiGHS: use `backend='native'`")),
            Some(other) => {
                Err(Failure::Input(format!("`backend` is one of native, highs, not {other:?}")))
            }
        }
    }

    /// Runs `work` on `game`, with `options` and these settings.
    pub(crate) fn search<T: Send + 'static>(
        self,
        py: Python<'_>,
        watch: &Watch,
        game: &Game,
        mut options: Options,
        work: impl FnOnce(&efpce::Game, &Options) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let game = game.0.clone();
        options.progress = Some(watch.listener(options.fallback || !options.method.is_exact()));
        watch.search(py, "setting up", move |cancel| {
            options.cancel = cancel;
            options.backend = self.backend()?;
            options.trembles = trembles(self.trembles.as_ref(), &game)?;
            let Some(folder) = &self.dump_lp else { return work(&game, &options) };
            let failed =
                |error| Failure::Input(format!("cannot dump into {}: {error}", folder.display()));
            let dump = Arc::new(Dump::new(options.backend, folder).map_err(failed)?);
            options.backend = dump.clone();
            let found = work(&game, &options)?;
            dump.finish().map_err(failed)?;
            Ok(found)
        })
    }
}
