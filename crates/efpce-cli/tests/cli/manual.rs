//! Runs the commands shown in `README.md` and `docs/*.md`, each page in a folder of its own.
//!
//! In a `console` block:
//! - `$ efpce …` is run. If lines follow, they must be its standard output and error; a line `...`
//!   stands for any lines. It must succeed, unless those lines show an error or a refusal, or
//!   `$ echo $?` follows with its status.
//! - `$ cat FILE` creates the file from the lines that follow, or compares it if it exists.
//! - Other commands are not run.

use std::fs;

use crate::scratch::{Scratch, repository};

struct Step<'a> {
    line: usize,
    command: String,
    shown: Vec<&'a str>,
}

fn steps(page: &str) -> Vec<Step<'_>> {
    let (mut steps, mut inside) = (Vec::<Step>::new(), false);
    for (index, text) in page.lines().enumerate() {
        if text.starts_with("```") {
            inside = text == "```console";
        } else if let Some(command) = text.strip_prefix("$ ").filter(|_| inside) {
            steps.push(Step { line: index + 1, command: command.into(), shown: Vec::new() });
        } else if let Some(step) = steps.last_mut().filter(|_| inside) {
            match step.command.ends_with('\\') {
                true => step.command += &format!("\n{text}"),
                false => step.shown.push(text.trim_end()),
            }
        }
    }
    steps
}

fn matches(shown: &[&str], actual: &[&str]) -> bool {
    match shown {
        [] => actual.iter().all(|line| line.is_empty()),
        ["", rest @ ..] if actual.is_empty() => matches(rest, actual),
        [gap, rest @ ..] if gap.trim() == "..." => {
            (0..=actual.len()).any(|n| matches(rest, &actual[n..]))
        }
        [line, rest @ ..] => actual.first() == Some(line) && matches(rest, &actual[1..]),
    }
}

/// What is wrong with a step, if anything.
fn fault(scratch: &Scratch, step: &Step, next: Option<&Step>) -> Option<String> {
    if let Some(file) = step.command.strip_prefix("cat ") {
        if !scratch.path(file).exists() {
            scratch.write(file, &(step.shown.join("\n") + "\n"));
            return None;
        }
    } else if !step.command.starts_with("efpce ") {
        return None;
    }
    let run = scratch.run(&format!("exec 2>&1\n{}", step.command));
    let shows =
        |starts: &[&str]| step.shown.iter().any(|line| starts.iter().any(|s| line.starts_with(s)));
    let status_is_right = match next.filter(|next| next.command == "echo $?") {
        Some(echo) => echo.shown.first() == Some(&&*run.status.to_string()),
        None if shows(&["Refuted:", "refuted:"]) => run.status == 1,
        None if shows(&["error:"]) => matches!(run.status, 2 | 3),
        None => run.status == 0,
    };
    let actual: Vec<_> = run.out.lines().map(str::trim_end).collect();
    let is_right = status_is_right && (step.shown.is_empty() || matches(&step.shown, &actual));
    (!is_right).then(|| format!("$ {}\n{}[exit {}]", step.command, run.out, run.status))
}

#[test]
fn every_command_in_the_manual_does_what_is_shown() {
    let docs = fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.chain([repository().join("README.md")]);
    let (mut faults, mut count) = (Vec::new(), 0);
    for path in pages.filter(|path| path.is_file() && path.extension().is_some_and(|e| e == "md")) {
        let (page, scratch) = (fs::read_to_string(&path).unwrap(), Scratch::new());
        let steps = steps(&page);
        for (index, step) in steps.iter().enumerate() {
            let fault = fault(&scratch, step, steps.get(index + 1));
            let name = path.file_name().unwrap().display();
            faults.extend(fault.map(|fault| format!("{name}:{}: {fault}", step.line)));
        }
        count += steps.len();
    }
    assert!(count > 0 && faults.is_empty(), "\n{}", faults.join("\n\n"));
}

#[test]
fn only_dots_stand_for_other_lines() {
    assert!(matches(&["a", "...", "d"], &["a", "b", "c", "d"]));
    assert!(!matches(&["a", "...", "c"], &["a", "b", "c", "d"]));
    assert!(!matches(&["a", "d"], &["a", "b", "d"]));
}
