//! One call of the site, and the game and the device that are kept between calls.

use std::cell::RefCell;
use std::sync::Arc;

use efpce::Game;
use efpce::request::{Attachment, Ending, Failure, HeldDevice, Message, Request, Watch};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::{catalogue, input, outline};

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Call {
    /// The families of games, and the concepts.
    Catalogue {},
    /// The game that is held, with its tree if that has no more nodes than this.
    Outline { nodes: usize },
    Run {
        request: Value,
        /// The setting and the name of each file.
        files: Vec<(String, String)>,
        /// The settings that take what an earlier call made.
        held: Vec<Held>,
    },
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Held {
    Game,
    Device,
}

thread_local! {
    static GAME: RefCell<Option<Arc<Game>>> = const { RefCell::new(None) };
    static DEVICE: RefCell<Option<Arc<HeldDevice>>> = const { RefCell::new(None) };
}

pub(crate) fn answer(call: Call, watch: &Watch) -> Value {
    match call {
        Call::Catalogue {} => catalogue::all(),
        Call::Outline { nodes } => {
            GAME.with_borrow(|game| json!(game.as_ref().map(|game| outline::of(game, nodes))))
        }
        Call::Run { request, files, held } => run(&request, files, &held, watch)
            .unwrap_or_else(|failure| json!({"documents": {}, "failure": failure_json(failure)})),
    }
}

fn run(
    request: &Value,
    files: Vec<(String, String)>,
    held: &[Held],
    watch: &Watch,
) -> Result<Value, Failure> {
    let mut request = Request::from_json(&request.to_string())?;
    for (number, (setting, name)) in (1..).zip(files) {
        request.attach(&setting, Attachment::File(name, Box::new(move || Ok(input(number)))));
    }
    for held in held {
        let (setting, attachment) = match held {
            Held::Game => ("game", GAME.with_borrow(Clone::clone).map(Attachment::Game)),
            Held::Device => ("device", DEVICE.with_borrow(Clone::clone).map(Attachment::Device)),
        };
        attachment.into_iter().for_each(|attachment| request.attach(setting, attachment));
    }
    let outcome = request.run(watch)?;
    outcome.game.into_iter().for_each(|game| GAME.set(Some(game)));
    outcome.device.into_iter().for_each(|device| DEVICE.set(Some(device)));
    let document = |(format, text): (&str, Message)| (format.into(), spelled(text).into());
    let documents: Map<String, Value> = outcome.documents.into_iter().map(document).collect();
    Ok(json!({"documents": documents, "failure": outcome.shortfall.map(failure_json)}))
}

/// A setting reads as the site's controls name it.
pub(crate) fn spelled(message: Message) -> String {
    message.spell(|name, value| {
        let value = value.map(|value| format!(": {value}")).unwrap_or_default();
        format!("“{}{value}”", name.replace('_', "-"))
    })
}

fn failure_json(failure: Failure) -> Value {
    let ending = match failure.ending {
        Ending::Refuted => "refuted",
        Ending::BadInput => "bad input",
        Ending::NotReached => "not reached",
        Ending::Stopped => "stopped",
        _ => "fault",
    };
    json!({"ending": ending, "position": failure.position, "message": spelled(failure.message)})
}
