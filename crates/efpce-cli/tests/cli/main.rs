//! Runs the real binary in a scratch folder. Arguments pass through `sh`.
#![cfg(unix)]

mod commands;
mod informed;
mod inputs;
mod limits;
mod manual;
mod perfection;
mod questions;
mod reading;
mod refinements;
mod released;
mod scratch;
mod solving;
mod tables;
mod textbook;
mod verdicts;
