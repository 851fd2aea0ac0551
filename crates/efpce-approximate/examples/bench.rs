//! Times regret matching, and prints a Markdown table with one line per game.
//!
//! ```text
//! cargo run --release -p efpce-approximate --example bench -- \
//!     [--threads N] [--epsilon Q] [--gain SHARE] [--seconds S] GAME...
//! ```
//!
//! A game is a file, or a generator such as `gen:leduc,players=3`. The gain is a share of the
//! payoff range. The time per iteration includes measuring the gain, but neither the set-up nor
//! the verifier's check at the end.

#![allow(clippy::print_stdout, reason = "this is a program")]

use std::cell::Cell;
use std::error::Error;
use std::time::{Duration, Instant};

use efpce_approximate::{Settings, solve};
use efpce_game::Game;
use efpce_num::{Cancel, Rational};

type Fallible<T> = Result<T, Box<dyn Error>>;

fn main() -> Fallible<()> {
    let (mut settings, mut names) = (Settings::default(), Vec::new());
    let (mut threads, mut share, mut seconds) = (1, Rational::new(1, 1000), 60.0);
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        let mut value = || arguments.next().ok_or(format!("{argument} needs a value"));
        match argument.as_str() {
            "--threads" => threads = value()?.parse()?,
            "--epsilon" => settings.epsilon = Some(value()?.parse()?),
            "--gain" => share = value()?.parse()?,
            "--seconds" => seconds = value()?.parse()?,
            _ => names.push(argument),
        }
    }
    rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()?;
    println!(
        "| Game | Nodes | Iterations | µs each | Set-up, s | Check, s | Total, s | Gain / range \
         | Components | Reached |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|---|"
    );
    for name in names {
        let game = load(&name)?;
        settings.gain = Some(&share * &game.payoff_range());
        println!(
            "| {name} | {} |",
            measure(&game, &settings, Duration::try_from_secs_f64(seconds)?)?
        );
    }
    Ok(())
}

fn load(name: &str) -> Fallible<Game> {
    Ok(match name.strip_prefix("gen:") {
        Some(spec) => efpce_zoo::generate(spec)?,
        None => efpce_formats::read_game(name, &std::fs::read(name)?)?.game,
    })
}

fn measure(game: &Game, settings: &Settings, limit: Duration) -> Fallible<String> {
    let (start, first, last) = (Instant::now(), Cell::new(0.0), Cell::new(0.0));
    let outcome =
        solve(game, settings, &Cancel::new().with_time_limit(limit), &|iterations, _| {
            last.set(start.elapsed().as_secs_f64());
            if iterations == 0 {
                first.set(last.get());
            }
        })?;
    let (first, last, total) = (first.get(), last.get(), start.elapsed().as_secs_f64());
    let gain = outcome.device.gain.unwrap_or_default().to_f64();
    Ok(format!(
        "{} | {} | {:.1} | {first:.3} | {:.3} | {total:.3} | {:.1e} | {} | {}",
        game.node_count(),
        outcome.iterations,
        (last - first) * 1e6 / outcome.iterations.max(1) as f64,
        total - last,
        gain / game.payoff_range().to_f64().max(f64::MIN_POSITIVE),
        outcome.device.components.len(),
        if outcome.reached { "yes" } else { "no" },
    ))
}
