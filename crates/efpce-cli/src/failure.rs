//! How a command ends.

use std::fmt::Display;

use crate::terminal;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    Done = 0,
    Refuted = 1,
    BadInput = 2,
    NotReached = 3,
    Fault = 4,
}

/// Why a command did not do all that was asked.
#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) exit: Exit,
    /// Empty if the command's output has said it.
    pub(crate) message: String,
}

impl Failure {
    pub(crate) fn new(exit: Exit, message: impl Display) -> Self {
        Self { exit, message: message.to_string() }
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(Exit::BadInput, message)
    }

    pub(crate) fn not_reached(message: impl Display) -> Self {
        Self::new(Exit::NotReached, message)
    }

    pub(crate) fn fault(cause: impl Display) -> Self {
        Self::new(
            Exit::Fault,
            format!(
                "this is a fault in efpce; please report it, with the game and the command: {cause}"
            ),
        )
    }

    /// Says what happened on standard error.
    pub(crate) fn report(&self) -> Exit {
        if !self.message.is_empty() {
            terminal::error(
                if self.exit == Exit::Refuted { "refuted" } else { "error" },
                &self.message,
            );
        }
        self.exit
    }
}
