//! What a device claims, in plain words. The terminal and the page say the same.

use efpce_game::concept::{Described, Deviator, Evidence, Trembling};
use efpce_game::{Device, Game, Guarantee, printable};
use efpce_num::Rational;

use crate::number::{FINE, Style, ceiling, counted, short};

/// What the device's guarantee means, in a sentence or two. It does not check the guarantee.
pub fn guarantee_sentence(device: &Device) -> String {
    let Some(concept) = device.guarantee.map(Described::description) else {
        return "Nothing is claimed of this device: a player may gain by disobeying it.".into();
    };
    let witness = device.witness.as_ref();
    let epsilon = witness.and_then(|witness| witness.epsilon.as_ref());
    let at = epsilon.map_or("at one ε".into(), |epsilon| format!("at ε = {}", short(epsilon)));
    let when = match concept.trembling {
        Trembling::Nobody => "when nobody trembles",
        Trembling::Earlier => "when players may have trembled before",
        Trembling::Others => "when the other players tremble with a small probability",
        Trembling::Everybody => "when every player trembles with a small probability",
    };
    let (noun, [kind, how, gap]) = (concept.noun, deviator_words(concept.deviator));
    match concept.evidence {
        Evidence::SharedFamily if concept.trembling == Trembling::Others => format!(
            "This is a {noun}: nobody gains by disobeying, on the path of play or off it, even {when}. Nobody \
             reckons with later trembles of their own."
        ),
        Evidence::Device | Evidence::Subgames | Evidence::Beliefs => format!(
            "This is {kind} correlated equilibrium ({noun}): {when}, nobody gains by {how}. {gap}"
        ),
        Evidence::SharedFamily => format!(
            "This is an extensive-form perfect correlated equilibrium ({noun}): nobody gains by \
             disobeying, on the path of play or off it, even {when}."
        ),
        Evidence::Family => format!(
            "This is the limit of devices under which, {when}, nobody gains by {how}. It is an \
             extensive-form correlated equilibrium (EFCE), but {}.",
            match concept.deviator == Deviator::OneStep {
                true =>
                    "is not proved to be a perfect one: the devices change as the trembles vanish",
                false => "a player who disobeys and keeps listening might gain",
            }
        ),
        Evidence::Enclosure => format!(
            "The probabilities are rounded: those of the equilibrium may be irrational. It is proved that a \
             perfect equilibrium lies within {} of this device, in every probability.",
            device.radius.as_ref().map_or("a stated radius".into(), short)
        ),
        Evidence::AtEpsilon => {
            let conditions = witness.map(|witness| witness.conditions).unwrap_or_default();
            let [_, how, _] = deviator_words(conditions.description().deviator);
            format!(
                "With the trembles {at}, nobody gains by {how}. Nothing is claimed for any other ε."
            )
        }
        Evidence::BoundedGain => format!(
            "This is not an exact equilibrium. With the trembles {at}, disobeying at any one \
             infoset gains on average at most {}, given that the infoset is reached.",
            device.gain.as_ref().map_or("a stated amount".into(), ceiling)
        ),
    }
}

/// The kind of correlated equilibrium that withstands `deviator` when nobody trembles, how the
/// deviator departs, and what is then left open.
fn deviator_words(deviator: Deviator) -> [&'static str; 3] {
    let threat = "Advice off the path of play may be an empty threat.";
    let heard = "A player who has heard the advice might gain by disobeying.";
    match deviator {
        Deviator::OneStep => {
            ["an agent-form", "disobeying, whatever advice they have heard", threat]
        }
        Deviator::Trigger => {
            ["an extensive-form", "disobeying and ignoring all later advice", threat]
        }
        Deviator::Arriving => {
            ["an extensive-form coarse", "leaving at an infoset before its advice", heard]
        }
        Deviator::Deaf => ["a normal-form coarse", "hearing no advice at all", heard],
        Deviator::Told => {
            ["a normal-form", "disobeying, even having heard their whole plan", threat]
        }
    }
}

/// Whether the advice is correlated, and which method found it.
pub(crate) fn origin_sentence(game: &Game, device: &Device) -> String {
    let draws = device.components.iter().filter(|part| !part.weight.is_zero()).count();
    let mut text = match (draws, device.guarantee) {
        _ if device.is_informed(game) => format!(
            "The mediator sees the state, and secretly draws one of its components; there are {draws} in all."
        ),
        (1, Some(Guarantee::Perfect)) => "The device has one component, so the advice is \
            uncorrelated: it is a perfect equilibrium."
            .into(),
        (1, Some(Guarantee::QuasiPerfect)) => "The device has one component, so the advice is \
            uncorrelated: it is a quasi-perfect equilibrium."
            .into(),
        (1, _) => "The device has one component, so the advice is uncorrelated.".into(),
        _ => format!("The mediator secretly draws one of {}.", counted(draws, "component")),
    };
    if let Some(method) = &device.method {
        text += &format!(" The method `{}` found it.", printable(method));
    }
    text
}

/// Each player's expected payoff, as the device states it or else computed, and its text.
pub(crate) fn payoffs(game: &Game, device: &Device) -> (Vec<Rational>, Vec<String>) {
    let stated = device.payoffs.clone().filter(|stated| stated.len() == game.players().len());
    // An approximate device states its payoffs rounded.
    let is_rounded = stated.is_some() && device.guarantee == Some(Guarantee::Approximate);
    let payoffs = stated.unwrap_or_else(|| efpce_verify::payoffs(game, device));
    let style = Style::of(&payoffs, FINE);
    let shown = |payoff: &Rational| match style.show(payoff) {
        text if is_rounded && !text.starts_with('≈') => format!("≈{text}"),
        text => text,
    };
    let texts = payoffs.iter().map(shown).collect();
    (payoffs, texts)
}

/// `2 players, 15 nodes, 6 infosets`.
pub(crate) fn size_line(game: &Game) -> String {
    let counts = [
        counted(game.players().len(), "player"),
        counted(game.node_count(), "node"),
        counted(game.infosets().len(), "infoset"),
    ];
    counts.join(", ")
}

/// For a matrix game, its size and each player's strategies, which show how a table was read.
pub(crate) fn table_line(game: &Game) -> Option<String> {
    /// Of more strategies, only the first and the last are named.
    const NAMED: usize = 8;
    let sizes = game.infosets().iter().map(|set| set.actions().len());
    let strategies = |(player, count): (usize, usize)| {
        let name = |action| crate::table::clipped(&game.action_name(player, action), 24);
        let first = (0..count.min(NAMED) - 1).map(name);
        let names = first.chain((count > NAMED).then(|| "…".into())).chain([name(count - 1)]);
        format!("{}: {}", game.player_name(player), names.collect::<Vec<_>>().join(", "))
    };
    game.is_matrix().then(|| {
        let size: Vec<_> = sizes.clone().map(|count| count.to_string()).collect();
        let strategies: Vec<_> = sizes.enumerate().map(strategies).collect();
        printable(&format!("A table of {}. {}", size.join(" × "), strategies.join("; "))).into()
    })
}

/// The game's title, or a stand-in.
pub(crate) fn title(game: &Game) -> String {
    printable(if game.title().trim().is_empty() { "Untitled game" } else { game.title() }).into()
}
