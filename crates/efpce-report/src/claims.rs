//! What a device claims, in plain words. The terminal and the page say the same.

use efpce_game::{Conditions, Device, Game, Guarantee, printable};
use efpce_num::Rational;

use crate::number::{FINE, Style, ceiling, counted, short};

/// What the device's guarantee means, in a sentence or two. It does not check the guarantee.
pub fn guarantee_sentence(device: &Device) -> String {
    let witness = device.witness.as_ref();
    let epsilon = witness.and_then(|witness| witness.epsilon.as_ref());
    let at = epsilon.map_or("at one ε".into(), |epsilon| format!("at ε = {}", short(epsilon)));
    let conditions = witness.map(|witness| witness.conditions).unwrap_or_default();
    match device.guarantee {
        Some(Guarantee::Perfect) => "This is an extensive-form perfect correlated equilibrium \
            (EFPCE): nobody gains by disobeying, on the path of play or off it, even when every \
            move may slip with a vanishing probability."
            .into(),
        Some(Guarantee::Limit) => "This is the limit of devices that everybody obeys when every \
            move may slip with a small probability. It is an extensive-form correlated \
            equilibrium (EFCE), but is not proved to be a perfect one: the devices change as the \
            slips vanish."
            .into(),
        Some(Guarantee::Trigger) => "This is the limit of devices under which, when every move \
            may slip with a small probability, nobody gains by disobeying and ignoring all later \
            advice. It is an extensive-form correlated equilibrium (EFCE), but a player who slips \
            on purpose and keeps listening might gain."
            .into(),
        Some(Guarantee::Perturbed) if conditions == Conditions::Trigger => format!(
            "With the trembles {at}, nobody gains by disobeying and ignoring all later advice. \
             Nothing is claimed for any other ε."
        ),
        Some(Guarantee::Perturbed) if conditions == Conditions::Obedience => format!(
            "With the trembles {at}, nobody gains by disobeying, whatever advice they have \
             heard. Nothing is claimed for any other ε."
        ),
        Some(Guarantee::Approximate) => format!(
            "This is not an exact equilibrium. With the trembles {at}, disobeying at any one \
             infoset gains on average at most {}, given that the infoset is reached.",
            device.gain.as_ref().map_or("a stated amount".into(), ceiling)
        ),
        Some(Guarantee::Efce) => "This is an extensive-form correlated equilibrium (EFCE): when \
            nobody slips, and advice stops for whoever disobeys, nobody gains by disobeying. \
            Advice off the path of play may be an empty threat."
            .into(),
        Some(Guarantee::Efcce) => {
            "This is an extensive-form coarse correlated equilibrium (EFCCE): \
            when nobody slips, nobody gains by leaving at an infoset before hearing its advice. \
            A player who has heard the advice might gain by disobeying."
                .into()
        }
        Some(Guarantee::Nfcce) => "This is a normal-form coarse correlated equilibrium (NFCCE): \
            when nobody slips, nobody gains by hearing no advice at all. A player who has heard \
            some might gain by disobeying."
            .into(),
        Some(Guarantee::Nfce) => {
            "This is a normal-form correlated equilibrium (NFCE): when nobody \
            slips, nobody gains by disobeying, even after hearing their whole plan at the start. \
            Advice off the path of play may be an empty threat."
                .into()
        }
        Some(other) => format!("This device claims the guarantee `{other}`."),
        None => "Nothing is claimed of this device: a player may gain by disobeying it.".into(),
    }
}

/// Whether the advice is correlated, and which route found it.
pub(crate) fn origin_sentence(device: &Device) -> String {
    let draws = device.components.iter().filter(|part| !part.weight.is_zero()).count();
    let mut text = match (draws, device.guarantee) {
        (1, Some(Guarantee::Perfect)) => "The device has one component, so the advice is \
            uncorrelated: it is a perfect equilibrium."
            .into(),
        (1, _) => "The device has one component, so the advice is uncorrelated.".into(),
        _ => format!("The mediator secretly draws one of {}.", counted(draws, "component")),
    };
    if let Some(method) = &device.method {
        text += &format!(" The route `{}` found it.", printable(method));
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

/// The game's title, or a stand-in.
pub(crate) fn title(game: &Game) -> String {
    if game.title().trim().is_empty() {
        "Untitled game".into()
    } else {
        printable(game.title()).into()
    }
}
