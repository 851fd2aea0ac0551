//! Plain solving over all the small games.

use anyhow::Result;

use super::{Bench, table};
use crate::measure::{duration, megabytes, percentile};

pub(super) fn run(bench: &Bench) -> Result<()> {
    let method = format!(
        "Plain `solve` on each of {} small games. The times count unsolved games too.",
        bench.small.len()
    );
    let columns = ["Back end", "Solved", "`perfect`", "Median", "95%", "Worst", "Peak memory"];
    table::open("Small games", &method, &columns);
    for backend in bench.backends {
        let (mut times, mut solved, mut perfect, mut memory) = (Vec::new(), 0, 0, 0);
        for entry in &bench.small {
            let result = bench.solve(&entry.path, &["--backend", backend])?;
            solved += usize::from(result.run.succeeded());
            perfect += usize::from(result.answer.guarantee() == "perfect");
            memory = memory.max(result.run.memory);
            times.push(result.run.seconds);
        }
        let [median, most, worst] = [0.5, 0.95, 1.0].map(|share| percentile(&times, share));
        let slowest = times.iter().position(|&time| time == worst).map(|i| bench.small[i].stem());
        table::row(&[
            format!("`{backend}`"),
            solved.to_string(),
            perfect.to_string(),
            duration(median),
            duration(most),
            format!("{} ({})", duration(worst), slowest.unwrap_or_default()),
            megabytes(memory),
        ]);
    }
    Ok(())
}
