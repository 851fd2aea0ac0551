//! `small_solve FAMILY COUNT` prints the least seconds of a solve from Rust, which
//! `cargo xtask bench python` sets beside one from Python.

#![allow(clippy::print_stdout, reason = "this is a command line")]

use std::error::Error;
use std::time::Instant;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [family, count] = &arguments[..] else { return Err("give a family and a count".into()) };
    let (game, mut times) = (efpce::zoo::generate(family)?, Vec::new());
    for _ in 0..count.parse::<usize>()? {
        let started = Instant::now();
        efpce::solve(&game, &Default::default())?;
        times.push(started.elapsed());
    }
    println!("{}", times.iter().min().ok_or("the count is 0")?.as_secs_f64());
    Ok(())
}
