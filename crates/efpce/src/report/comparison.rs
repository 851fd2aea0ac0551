//! A comparison of concepts as text, CSV, LaTeX and JSON.

use efpce_report::{
    Card, cards_html, figures, json, paragraph, readable, readable_column, sum_name, tabular,
};
use serde::Serialize;

use crate::{Comparison, Concept, Extreme, Game, Span};

#[derive(Serialize)]
struct ComparisonJson<'a> {
    complete: bool,
    informed: bool,
    spans: Vec<SpanJson<'a>>,
    weights: Vec<String>,
}

#[derive(Serialize)]
struct SpanJson<'a> {
    concept: String,
    worst: Option<ExtremeJson>,
    best: Option<ExtremeJson>,
    declined: Option<&'a str>,
}

#[derive(Serialize)]
struct ExtremeJson {
    value: String,
    bound: String,
    proved: bool,
    payoffs: Vec<String>,
}

/// Each span, with its key and its name. Beside informed mediators stand a blind one and full disclosure.
fn spans(comparison: &Comparison) -> Vec<(String, String, &Span)> {
    let informed = if comparison.blind.is_empty() { "" } else { "Informed " };
    let kinds = [
        (&comparison.spans, "", informed, "No mediator"),
        (&comparison.blind, "blind-", "Blind ", ""),
        (&comparison.disclosed, "disclosed-", "Full disclosure, ", "Full disclosure"),
    ];
    let mut all = Vec::new();
    for (spans, key, name, alone) in kinds {
        all.extend(spans.iter().map(|span| match span.concept.map(Concept::name) {
            Some(concept) => {
                (key.to_owned() + concept, name.to_owned() + &concept.to_uppercase(), span)
            }
            None => (key.to_owned() + "unmediated", alone.into(), span),
        }));
    }
    all
}

fn ends(span: &Span) -> [Option<&Extreme>; 2] {
    [span.worst.as_ref(), span.best.as_ref()]
}

/// Under a heading, a row for each span: its name, then each end's value and what is proved of it.
fn rows(comparison: &Comparison) -> Vec<Vec<String>> {
    let mark = |extreme: &Extreme, end: usize| match extreme.proved {
        true if extreme.value == extreme.bound => "proved".into(),
        true => "proved*".into(),
        false => format!("found, {} {}", ["at least", "at most"][end], readable(&extreme.bound)),
    };
    let spans = spans(comparison);
    let mut rows: Vec<_> = spans.iter().map(|(_, name, _)| vec![name.clone()]).collect();
    for end in 0..2 {
        let extremes = spans.iter().map(|(.., span)| ends(span)[end]);
        let values = extremes.clone().flatten().map(|extreme| &extreme.value);
        let mut values = readable_column(values).into_iter();
        for (row, extreme) in rows.iter_mut().zip(extremes) {
            row.extend(match extreme {
                Some(extreme) => [values.next().unwrap_or_default(), mark(extreme, end)],
                None => ["–".into(), String::new()],
            });
        }
    }
    rows.insert(0, ["Concept", "Worst", "", "Best", ""].map(String::from).into());
    rows
}

fn title(game: Option<&Game>, comparison: &Comparison) -> String {
    format!("The range of {}", sum_name(game, &comparison.weights))
}

/// What the marks mean, and what was not searched.
fn notes(comparison: &Comparison) -> Vec<String> {
    let mut notes =
        vec!["Without a mediator, the players follow a perfect equilibrium.".to_owned()];
    if !comparison.disclosed.is_empty() {
        notes.push("Under full disclosure the state is announced to all; a mediator may then advise them too.".into());
    }
    let spans = spans(comparison);
    let extremes = || spans.iter().flat_map(|(.., span)| ends(span)).flatten();
    if extremes().any(|extreme| extreme.proved && extreme.value != extreme.bound) {
        notes.push("* Within the tolerance: perfect devices may only approach their bound.".into());
    }
    if extremes().any(|extreme| !extreme.proved) {
        notes.push(
            "A value that is only found may be surpassed, as far as the bound beside it.".into(),
        );
    }
    for (_, name, span) in &spans {
        notes.extend(span.declined.iter().map(|why| format!("{name} was not searched: {why}.")));
    }
    notes
}

/// The table for a terminal, with notes on what is not proved; `game` must be the game compared.
pub fn comparison_text(game: &Game, comparison: &Comparison) -> String {
    let table = figures(&rows(comparison), 2, |column| column % 2 == 1);
    let notes: String = notes(comparison).iter().map(|note| paragraph(note, 0)).collect();
    format!("{}\n{table}\n{notes}", title(Some(game), comparison))
}

/// All that [`comparison_text`] says, as a page with a bar for each span.
pub(crate) fn comparison_html(game: &Game, comparison: &Comparison) -> String {
    let values = |span| ends(span).map(|end| end.map(|extreme| &extreme.value));
    let ranges: Vec<_> = spans(comparison).into_iter().map(|(.., span)| values(span)).collect();
    let card = Card::new(game, &title(Some(game), comparison)).ranges(&rows(comparison), &ranges);
    cards_html(game, [notes(comparison).iter().fold(card, |card, note| card.note(note))])
}

/// A line for each end of each span, with exact numbers and the nearest double.
pub fn comparison_csv(comparison: &Comparison) -> String {
    let mut text = "concept,end,value,decimal,bound,proved\n".to_owned();
    for (key, _, span) in spans(comparison) {
        for (end, extreme) in ["worst", "best"].into_iter().zip(ends(span)) {
            let figures =
                extreme.map_or(",,,false".into(), |Extreme { value, bound, proved, .. }| {
                    format!("{value},{},{bound},{proved}", value.to_f64())
                });
            text += &format!("{key},{end},{figures}\n");
        }
    }
    text
}

/// All that [`comparison_text`] says, as a `tabular` that needs no package. A player goes by number.
pub fn comparison_latex(comparison: &Comparison) -> String {
    tabular("lrlrl", &[title(None, comparison)], &rows(comparison), &notes(comparison))
}

/// The JSON of `efpce compare`.
pub fn comparison_json(comparison: &Comparison) -> String {
    let extreme = |extreme: &Extreme| ExtremeJson {
        value: extreme.value.to_string(),
        bound: extreme.bound.to_string(),
        proved: extreme.proved,
        payoffs: json::exact(extreme.device.payoffs.as_deref().unwrap_or_default()),
    };
    let spans = spans(comparison).into_iter().map(|(concept, _, span)| {
        let [worst, best] = ends(span).map(|end| end.map(extreme));
        SpanJson { concept, worst, best, declined: span.declined.as_deref() }
    });
    json::pretty(&ComparisonJson {
        complete: comparison.complete,
        informed: !comparison.blind.is_empty(),
        spans: spans.collect(),
        weights: json::exact(&comparison.weights),
    })
}
