//! One command: its flags become a request, and the outcome's documents go where they were asked for.

use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use clap::parser::ValueSource;
use clap::{ArgAction, ArgMatches};
use efpce::formats::Format;
use efpce::request::{Attachment, Failure, Request};
use serde_json::{Map, Value, json};

use crate::control::WATCH;
use crate::{commands, input, output, terminal};

/// The flags that were given: the paths apart, as JSON cannot hold every one.
struct Flags {
    settings: Map<String, Value>,
    paths: Vec<(String, PathBuf)>,
}

impl Flags {
    fn new(name: &str, matches: &ArgMatches) -> Self {
        let (mut settings, mut paths, all) = (Map::new(), Vec::new(), commands::all());
        for arg in all.find_subcommand(name).into_iter().flat_map(|own| own.get_arguments()) {
            let id = arg.get_id().as_str();
            let setting = id.to_lowercase().replace('-', "_");
            if matches.value_source(id) != Some(ValueSource::CommandLine) {
                continue;
            } else if let Ok(Some(path)) = matches.try_get_one::<PathBuf>(id) {
                paths.push((setting, path.clone()));
                continue;
            }
            let value = match (arg.get_action(), matches.try_get_one::<u64>(id)) {
                (ArgAction::SetTrue, _) => json!(true),
                (_, Ok(number)) => json!(number),
                (ArgAction::Append, _) => {
                    matches.get_many::<String>(id).into_iter().flatten().cloned().collect()
                }
                _ => json!(matches.get_one::<String>(id)),
            };
            settings.insert(setting, value);
        }
        Self { settings, paths }
    }

    fn take_path(&mut self, setting: &str) -> Option<PathBuf> {
        let at = self.paths.iter().position(|(own, _)| own == setting)?;
        Some(self.paths.remove(at).1)
    }
}

/// Where the documents go, each by its format.
struct Outputs {
    files: Vec<(String, PathBuf)>,
    printed: Option<String>,
    /// What is printed if the command has only a verdict to show.
    verdict: &'static str,
}

impl Outputs {
    /// Takes from `flags` those that are about output.
    fn new(name: &str, flags: &mut Flags) -> Result<Self, Failure> {
        let is_json = flags.settings.remove("json").is_some();
        let format = flags.settings.remove("format").and_then(|own| Some(own.as_str()?.to_owned()));
        let out = flags.take_path("output");
        let file = out.clone().filter(|path| path != Path::new("-"));
        let extension = file
            .as_ref()
            .map(|path| path.extension().unwrap_or_default().to_string_lossy().to_lowercase());
        let verdict = if is_json { "json" } else { "text" };
        // What `-o` takes, and what is printed beside it.
        let (written, beside) = match name {
            "solve" | "verify" => ("device".into(), Some(verdict.into())),
            "frontier" => (picture_format(extension)?, Some(verdict.into())),
            "draw" => (picture_format(extension)?, None),
            "report" => ("html".into(), None),
            "perturb" => ("device".into(), None),
            "convert" if flags.settings.contains_key("strategic") => match extension.as_deref() {
                Some("tex") if format.as_deref().is_none_or(|own| own == "latex") => {
                    ("latex".into(), None)
                }
                None => (format.unwrap_or("nfg".into()), None),
                _ => (game_format(format, extension)?, None),
            },
            "convert" | "extend" | "gen" => (game_format(format, extension)?, None),
            "sample" => (format.unwrap_or("jsonl".into()), None),
            _ => (format.unwrap_or(verdict.into()), None),
        };
        let (mut files, printed) = match (file, beside) {
            (Some(file), beside) => (vec![(written, file)], beside),
            (None, Some(beside)) if out.is_none() => (Vec::new(), Some(beside)),
            (None, Some(_)) if name == "verify" || (name == "frontier" && is_json) => {
                return Err(Failure::input("-o needs a file here, as standard output is taken"));
            }
            (None, _) => (Vec::new(), Some(written)),
        };
        let flag = if name == "solve" { "proof" } else { "write-proof" };
        if let Some(proof) = flags.take_path(&flag.replace('-', "_")) {
            if proof == Path::new("-") || Some(&proof) == out.as_ref() {
                return Err(Failure::input(format!("--{flag} needs a file of its own")));
            }
            // It is written first, as it cannot be made again from the device.
            files.insert(0, ("proof".into(), proof));
        }
        if let Some(path) = flags.take_path("appendix") {
            if path == Path::new("-") {
                return Err(Failure::input("--appendix needs a file of its own"));
            }
            let is_tex = path.extension().is_some_and(|own| own.eq_ignore_ascii_case("tex"));
            files.push((if is_tex { "latex" } else { "appendix" }.into(), path));
        }
        Ok(Self { files, printed, verdict })
    }

    /// Refuses a file that cannot be written, or that is an input or another output.
    fn check(&self, paths: &[(String, PathBuf)]) -> Result<(), Failure> {
        let inputs: Vec<_> = paths.iter().map(|(_, path)| path.as_path()).collect();
        for (at, (_, path)) in self.files.iter().enumerate() {
            output::check(path, &inputs)?;
            for (format, other) in &self.files[..at] {
                output::check_apart(path, other, &format!("the {format}"))?;
            }
            if self.printed.is_some() {
                output::check_apart(path, Path::new("/dev/stdout"), "standard output")?;
            }
            if let Some((_, folder)) = paths.iter().find(|(setting, _)| setting == "dump_lp") {
                output::check_outside_dump(path, folder)?;
            }
        }
        Ok(())
    }
}

/// The format of a picture, by the `extension` of its file. Standard output gets SVG.
fn picture_format(extension: Option<String>) -> Result<String, Failure> {
    match extension.as_deref().unwrap_or("svg") {
        format @ ("svg" | "tex") => Ok(format.into()),
        _ => Err(Failure::input("end the file's name in .svg, or in .tex for TikZ")),
    }
}

fn game_format(asked: Option<String>, extension: Option<String>) -> Result<String, Failure> {
    let is_file = extension.is_some();
    match (asked, extension.filter(|own| Format::from_extension(own).is_some())) {
        (Some(asked), Some(named)) if asked != named => {
            Err(Failure::input("--format and the file's extension name different formats"))
        }
        (Some(format), _) | (_, Some(format)) => Ok(format),
        _ if is_file => {
            Err(Failure::input("end the file's name in .efg, .nfg, .ron or .csv, or pass --format"))
        }
        _ => Ok("efg".into()),
    }
}

fn request(name: &str, flags: Flags, outputs: &Outputs) -> Result<Request, Failure> {
    let Flags { mut settings, mut paths } = flags;
    let formats = outputs.files.iter().map(|(format, _)| format).chain(&outputs.printed);
    settings.insert("formats".into(), formats.cloned().collect());
    settings.insert("command".into(), if name == "gen" { "convert" } else { name }.into());
    if let Some(Value::String(family)) = settings.remove("family") {
        let parameters = settings.remove("parameters").unwrap_or_default();
        let parameters = parameters.as_array().into_iter().flatten().filter_map(Value::as_str);
        let family = family.strip_prefix("gen:").unwrap_or(&family);
        let game = parameters.fold(format!("gen:{family}"), |game, more| game + " " + more);
        settings.insert("game".into(), game.into());
        // Chance moves of a family share labels, which Gambit would refuse.
        settings.insert("plain_labels".into(), true.into());
    }
    paths.retain(|(setting, path)| match path.to_str() {
        Some(game) if setting == "game" && game.starts_with("gen:") => {
            settings.insert("game".into(), game.into());
            false
        }
        _ => true,
    });
    let mut request = Request::from_json(&Value::Object(settings).to_string())?;
    for (setting, path) in paths {
        let is_folder = setting == "dump_lp";
        request
            .attach(&setting, if is_folder { Attachment::Folder(path) } else { input::file(path) });
    }
    if name == "sample" {
        request.attach("stream", Attachment::Stream(Box::new(BufWriter::new(io::stdout()))));
    }
    Ok(request)
}

pub(crate) fn command(name: &str, matches: &ArgMatches) -> Result<(), Failure> {
    let mut flags = Flags::new(name, matches);
    let outputs = Outputs::new(name, &mut flags)?;
    outputs.check(&flags.paths)?;
    let mut outcome = request(name, flags, &outputs)?.run(&WATCH)?;
    let mut take = |format: &str| outcome.documents.remove(format).map(terminal::spelled);
    for (format, path) in &outputs.files {
        match take(format) {
            Some(text) => output::write(path, &text)?,
            None if name == "verify" && format == "proof" => {
                terminal::note(
                    "no proof was written, as no concept was refuted; --concept asks about one"
                        .into(),
                );
            }
            None => {}
        }
    }
    let printed = outputs.printed.as_deref().and_then(&mut take).or_else(|| take(outputs.verdict));
    printed.map_or(Ok(()), |text| output::print(&text))?;
    outcome.shortfall.map_or(Ok(()), Err)
}
