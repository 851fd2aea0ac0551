//! An informed mediator as an information structure: what it recommends in each state, and what a player then believes
//! of the state. The terminal and the page say the same.

use std::collections::BTreeMap;

use efpce_game::{Device, Game, Node};
use efpce_num::Rational;
use serde::Serialize;

use crate::names::player_name;
use crate::number::{COARSE, Style, counted};
use crate::play::{advice_text, draws, moves};
use crate::strict_part::StrictPart;
use crate::table::{clipped, table};
use crate::{ReportError, json};

/// The most rows of each table for a terminal.
const ROWS_SHOWN: usize = 48;
/// The most states that a posterior names.
const STATES_SHOWN: usize = 12;

/// The joint distribution of the state and what is recommended on the path.
pub(crate) struct Information<'a> {
    game: &'a Game,
    /// By infoset, action and state: how likely they are together, and whether more than the strict part gives them.
    joint: BTreeMap<[usize; 3], (Rational, bool)>,
}

/// A row of one of the two tables.
pub(crate) struct Row {
    pub(crate) infoset: usize,
    /// The state, or the recommendation.
    pub(crate) given: String,
    /// Its prior, or how likely it is to be heard.
    pub(crate) probability: String,
    /// What is then recommended, or believed.
    pub(crate) then: String,
}

impl<'a> Information<'a> {
    /// That of `device`, if it is informed.
    pub(crate) fn of(game: &'a Game, device: &Device) -> Option<Self> {
        let (strict_part, mut joint) =
            (StrictPart::of(game, device), BTreeMap::<_, (Rational, bool)>::new());
        for (_, component) in draws(device) {
            let state = component.state(game)?;
            let mut open = vec![(game.states()[state].node, component.weight.clone())];
            while let Some((node, reach)) = open.pop() {
                if let Node::Decision(infoset) = game.node(node) {
                    for (action, p) in component.advice[infoset].support() {
                        let (sum, counts) = joint.entry([infoset, action, state]).or_default();
                        *sum += &reach * p;
                        *counts |= !strict_part.holds(&component.weight);
                    }
                }
                open.extend(moves(game, component, node).map(|(child, p)| (child, &reach * p)));
            }
        }
        Some(Self { game, joint })
    }

    /// The entries with the same two indices of `key`, each as its third with its conditional probability; and the
    /// probability of all. What only the strict part gives is left out.
    fn grouped(&self, key: impl Fn([usize; 3]) -> [usize; 3]) -> Vec<Group> {
        let mut groups = BTreeMap::<[usize; 2], Group>::new();
        for (&indices, (p, counts)) in &self.joint {
            let [first, second, third] = key(indices);
            let empty =
                || Group { key: [first, second], total: Rational::ZERO, shares: Vec::new() };
            let group = groups.entry([first, second]).or_insert_with(empty);
            group.total += p;
            group.shares.extend(counts.then(|| (third, p.clone())));
        }
        let mut groups: Vec<Group> =
            groups.into_values().filter(|own| !own.shares.is_empty()).collect();
        for Group { total, shares, .. } in &mut groups {
            shares.iter_mut().for_each(|(_, p)| *p = &*p / &*total);
        }
        groups
    }

    fn owner(&self, infoset: usize) -> usize {
        self.game.infosets()[infoset].player()
    }

    /// For each state and each infoset that play reaches in it, the recommendations.
    pub(crate) fn by_state(&self) -> Vec<Row> {
        let (game, mut groups) =
            (self.game, self.grouped(|[infoset, action, state]| [state, infoset, action]));
        groups.sort_by_key(|own| (own.key[0], self.owner(own.key[1])));
        let priors = Style::of(game.states().iter().map(|state| &state.prior), COARSE);
        let row = |Group { key: [state, infoset], shares, .. }: Group| Row {
            infoset,
            given: clipped(&game.state_name(state), 60),
            probability: priors.show(&game.states()[state].prior),
            then: advice_text(
                game,
                infoset,
                &shares,
                Style::of(shares.iter().map(|(_, p)| p), COARSE),
            ),
        };
        groups.into_iter().map(row).collect()
    }

    /// For each recommendation on the path, its player's posterior.
    pub(crate) fn posteriors(&self) -> Vec<Row> {
        let (game, mut groups) = (self.game, self.grouped(|indices| indices));
        groups.sort_by_key(|own| self.owner(own.key[0]));
        let heard = Style::of(groups.iter().map(|own| &own.total), COARSE);
        let row = |Group { key: [infoset, action], total, mut shares }: Group| {
            let count = shares.len();
            shares.sort_by(|a, b| b.1.cmp(&a.1));
            shares.truncate(STATES_SHOWN);
            shares.sort();
            let style = Style::of(shares.iter().map(|(_, p)| p), COARSE);
            let entry = |(state, p): &(usize, Rational)| match clipped(&game.state_name(*state), 60)
            {
                name if count == 1 => name,
                name => format!("{name} ({})", style.show(p)),
            };
            let more = (count > STATES_SHOWN).then(|| format!("and {} more", count - STATES_SHOWN));
            Row {
                infoset,
                given: clipped(&game.action_name(infoset, action), 60),
                probability: heard.show(&total),
                then: shares.iter().map(entry).chain(more).collect::<Vec<_>>().join("; "),
            }
        };
        groups.into_iter().map(row).collect()
    }

    /// Both tables, each after an empty line.
    pub(crate) fn text(&self) -> String {
        let game = self.game;
        let place = |infoset: usize| {
            let (player, title) =
                (player_name(game, self.owner(infoset)), game.infoset_title(infoset));
            format!("{} at {}", clipped(&player, 40), clipped(&title, 200))
        };
        let by_state = self.by_state().into_iter();
        let by_state =
            by_state.map(|row| vec![row.given, row.probability, place(row.infoset), row.then]);
        let posteriors = self.posteriors().into_iter();
        let posteriors =
            posteriors.map(|row| vec![place(row.infoset), row.given, row.probability, row.then]);
        section(
            "Recommendations by state",
            ["State", "Prior", "To", "Recommended"],
            by_state.collect(),
        ) + &section(
            "Posteriors on hearing them",
            ["Who", "Told", "How often", "Believes"],
            posteriors.collect(),
        )
    }
}

struct Group {
    key: [usize; 2],
    total: Rational,
    shares: Vec<(usize, Rational)>,
}

fn section(title: &str, heads: [&str; 4], mut rows: Vec<Vec<String>>) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let more = rows.len().checked_sub(ROWS_SHOWN).filter(|&more| more > 0);
    let more = more.map(|more| format!("  … and {}\n", counted(more, "more row")));
    rows.truncate(ROWS_SHOWN);
    rows.insert(0, heads.map(String::from).into());
    format!("\n{title}\n{}{}", table(&rows, 2), more.unwrap_or_default())
}

#[derive(Serialize)]
struct EntryJson {
    state: usize,
    player: usize,
    infoset: usize,
    action: usize,
    probability: String,
    given_state: String,
    posterior: String,
}

/// A list with an entry for each state and each recommendation on the path: how likely they are together, how likely the
/// recommendation is in that state once its infoset is reached, and how likely the state is to one who hears it.
pub fn information_json(game: &Game, device: &Device) -> Result<String, ReportError> {
    device.check(game)?;
    let found = Information::of(game, &Device::new(device.components.clone()));
    let blind = || ReportError::Condition("the device has no states: its mediator is blind".into());
    let found = found.ok_or_else(blind)?;
    let posteriors = found.grouped(|indices| indices);
    let mut entries = Vec::new();
    for Group { key: [state, infoset], total, shares } in
        found.grouped(|[at, action, state]| [state, at, action])
    {
        for (action, share) in shares {
            let heard =
                &posteriors[posteriors.partition_point(|own| own.key < [infoset, action])].total;
            let (set, both) = (&game.infosets()[infoset], &share * &total);
            entries.push(EntryJson {
                state,
                player: set.player(),
                infoset: set.index(),
                action,
                probability: both.to_string(),
                given_state: share.to_string(),
                posterior: (both / heard).to_string(),
            });
        }
    }
    Ok(json::pretty(&entries))
}
