//! Runs a program under a time cap, and measures its time and peak memory.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

/// How a program ran.
pub(crate) struct Run {
    /// `None` if it was killed, at the cap or by a signal.
    pub(crate) code: Option<i32>,
    pub(crate) capped: bool,
    pub(crate) seconds: f64,
    /// The time on all processors together; 0 where the system does not tell.
    pub(crate) cpu_seconds: f64,
    /// Peak resident memory in bytes; 0 where the system does not tell.
    pub(crate) memory: u64,
    stdout: File,
    stderr: File,
}

/// Runs `command`, and kills it after `cap` seconds.
pub(crate) fn run(command: &mut Command, cap: f64) -> Result<Run> {
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(Stdio::null()).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
    let start = Instant::now();
    let mut child = command.spawn().with_context(|| format!("starting {command:?}"))?;
    let mut capped = false;
    let (status, memory, cpu_seconds) = loop {
        if let Some(end) = poll(&mut child)? {
            break end;
        } else if !capped && start.elapsed().as_secs_f64() > cap {
            child.kill()?;
            capped = true;
        }
        // Waiting in proportion keeps the error of a timing near half a percent.
        std::thread::sleep((start.elapsed() / 200).max(Duration::from_micros(50)));
    };
    let seconds = start.elapsed().as_secs_f64();
    let code = status.code().filter(|_| !capped);
    Ok(Run { code, capped, seconds, cpu_seconds, memory, stdout, stderr })
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "the standard library does not tell a child's peak memory")]
fn poll(child: &mut Child) -> io::Result<Option<(ExitStatus, u64, f64)>> {
    use std::os::unix::process::ExitStatusExt;
    let mut status = 0;
    // SAFETY: `rusage` is plain numbers, and both pointers are valid for the call.
    let (found, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(child.id() as libc::pid_t, &mut status, libc::WNOHANG, &mut usage), usage)
    };
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    let cpu_seconds = seconds(usage.ru_utime) + seconds(usage.ru_stime);
    match found {
        -1 => Err(io::Error::last_os_error()),
        0 => Ok(None),
        _ => Ok(Some((ExitStatus::from_raw(status), usage.ru_maxrss as u64 * unit, cpu_seconds))),
    }
}

#[cfg(not(unix))]
fn poll(child: &mut Child) -> io::Result<Option<(ExitStatus, u64, f64)>> {
    Ok(child.try_wait()?.map(|status| (status, 0, 0.0)))
}

fn text(mut file: &File) -> String {
    let mut bytes = Vec::new();
    match file.rewind().and_then(|()| file.read_to_end(&mut bytes)) {
        Ok(_) => String::from_utf8_lossy(&bytes).into_owned(),
        Err(error) => format!("the output was lost: {error}"),
    }
}

impl Run {
    pub(crate) fn succeeded(&self) -> bool {
        self.code == Some(0)
    }

    pub(crate) fn stdout(&self) -> String {
        text(&self.stdout)
    }

    pub(crate) fn stderr(&self) -> String {
        text(&self.stderr)
    }

    /// How it ended and its last words, in one line.
    pub(crate) fn complaint(&self) -> String {
        let ending = match self.code {
            _ if self.capped => return format!("no end in {}", duration(self.seconds)),
            Some(code) => format!("exit {code}"),
            None => "killed by a signal".into(),
        };
        let output = self.stdout() + &self.stderr();
        let lines: Vec<_> = output.lines().filter(|line| !line.trim().is_empty()).collect();
        let words = lines[lines.len().saturating_sub(2)..].join(" / ");
        let words: String = words.chars().filter(|c| !c.is_control()).take(300).collect();
        format!("{ending}: {words}")
    }
}

/// The least of `values` that this share of them does not exceed.
pub(crate) fn percentile(values: &[f64], share: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let rank = (share * sorted.len() as f64).ceil() as usize;
    sorted.get(rank.max(1) - 1).copied().unwrap_or(0.0)
}

/// Seconds, to two or three digits in a fitting unit.
pub(crate) fn duration(seconds: f64) -> String {
    let (value, unit) = match seconds {
        ..1e-3 => (seconds * 1e6, "µs"),
        ..1.0 => (seconds * 1e3, "ms"),
        _ => (seconds, "s"),
    };
    format!("{value:.*} {unit}", usize::from(value < 10.0))
}

pub(crate) fn megabytes(bytes: u64) -> String {
    format!("{:.0} MB", bytes as f64 / 1e6)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_percentile_is_one_of_the_values() {
        let values: Vec<f64> = (1..=20).rev().map(f64::from).collect();
        assert_eq!([0.5, 0.95, 1.0].map(|share| percentile(&values, share)), [10.0, 19.0, 20.0]);
    }

    #[test]
    #[cfg(unix)]
    fn a_run_keeps_its_output_and_obeys_its_cap() {
        let failed = run(Command::new("sh").args(["-c", "echo oops >&2; exit 3"]), 600.0).unwrap();
        assert_eq!(failed.complaint(), "exit 3: oops");
        assert!(failed.memory > 0);
        let slow = run(Command::new("sleep").arg("600"), 0.01).unwrap();
        assert!(slow.capped && slow.code.is_none());
    }
}
