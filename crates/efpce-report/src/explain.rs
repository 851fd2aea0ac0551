//! Why each piece of advice is obeyed.
//!
//! A player who reaches an infoset and hears some advice forms beliefs by Bayes' rule in the game
//! with trembles, and compares the actions. Everything is computed exactly, as a function of ε, and
//! reported by its leading term.

mod cases;
mod explanation;
mod json;
mod posterior;
mod term;
mod text;
mod values;
pub(crate) mod words;

use std::collections::BTreeMap;

use efpce_game::concept::{Described, Deviator, Evidence};
use efpce_game::regular::Regular;
use efpce_game::{Component, Conditions, Device, Family, Game, Informed, Trembles, Witness};
use efpce_incentives::{PerturbedGame, SequenceForm};
use efpce_num::{Cancel, Cancelled, Rational, with_enough_terms};
use efpce_verify::{VerifyError, witness_family};
use rayon::prelude::*;

use crate::ReportError;
use crate::play::by_player;
use crate::strict_part::StrictPart;
pub use explanation::{Case, Explanation, InfosetExplanation, Margin};
pub use term::Term;
use term::{Exact, Halt};
use values::TrembledPlay;

/// Explains the advice at `infosets`, which are indices into [`Game::infosets`]; at all of them,
/// player by player, if `None`.
///
/// The trembles, the family of devices, the ε and the kind of deviation are those of the device's
/// guarantee and witness, unless other `trembles` are given. Without either, every action trembles by
/// ε. The guarantee is not checked: where it fails, a margin may be negative.
pub fn explain(
    game: &Game,
    device: &Device,
    infosets: Option<&[usize]>,
    trembles: Option<&Trembles>,
    cancel: &Cancel,
) -> Result<Explanation, ReportError> {
    device.check(game)?;
    let wanted: Vec<usize> = infosets.map_or_else(|| by_player(game).collect(), <[usize]>::to_vec);
    if let Some(&missing) = wanted.iter().find(|&&at| at >= game.infosets().len()) {
        return Err(ReportError::NoSuchInfoset(missing));
    }
    let (game, mut witness) = (game.playing(&device.components), setting(device));
    witness.trembles = trembles.cloned().unwrap_or(witness.trembles);
    let form = SequenceForm::fearing(game, witness.conditions.description().trembling);
    let question = Question {
        form: &form,
        trembles: &witness.trembles,
        obeys_again: obeys_again(witness.conditions),
        strict_part: StrictPart::of(game, device),
        wanted: &wanted,
        cancel,
    };
    let mut found = BTreeMap::new();
    if let Some(epsilon) = &witness.epsilon {
        witness.trembles.check_at(game, epsilon)?;
        found = question.settle(epsilon, device.components.clone(), &found)?;
    } else {
        witness.trembles.check(game)?;
        // Few terms settle most infosets, so only the others are tried again with more.
        let mut terms = 2;
        while found.len() < wanted.len() {
            let more = with_enough_terms(terms, |epsilon| -> Result<_, ReportError> {
                let family = witness_family(game, device, &witness, epsilon, cancel);
                let Some(components) = family.map_err(unusable)? else { return Ok(None) };
                let more = question.settle(epsilon, components, &found)?;
                Ok((!more.is_empty()).then_some(more))
            })?;
            found.extend(more);
            terms *= 2;
        }
    }
    if let Family::Regular(regular) = &witness.family {
        found.values_mut().for_each(|explained| tie(game, device, regular, explained));
    }
    Ok(Explanation {
        infosets: found.into_values().collect(),
        epsilon: witness.epsilon,
        conditions: witness.conditions,
        assumed_trembles: device.witness.is_none() && trembles.is_none(),
        trembles: witness.trembles,
    })
}

/// Shows the ties that the equations of `regular` keep at every ε. Its point has them only in the limit.
fn tie(game: &Game, device: &Device, regular: &Regular, explained: &mut InfosetExplanation) {
    let own = regular.equations.iter().filter(|own| own.other < game.sequence_count());
    for equation in own.filter(|own| game.sequence(own.other).0 == explained.infoset) {
        let first = game.infosets()[explained.infoset].sequences().start;
        let Some(pair) =
            equation.heard.first().map(|&s| [s.wrapping_sub(first), equation.other - first])
        else {
            continue;
        };
        for case in explained.cases.iter_mut().filter(|case| pair.contains(&case.advice)) {
            let rival = pair[usize::from(pair[0] == case.advice)];
            // With several components, an equation speaks of one history only.
            let is_meant = |margin: &&mut Margin| {
                device.components.len() == 1 || (margin.rival == rival && margin.lead.order > 0)
            };
            if let Some(margin) = case.margin.as_mut().filter(is_meant) {
                (margin.rival, margin.lead.coefficient, margin.lead.order) =
                    (rival, Rational::ZERO, 0);
            }
        }
    }
}

/// The witness, with just the parts that the guarantee gives a meaning to.
fn setting(device: &Device) -> Witness {
    let mut witness = device.witness.clone().unwrap_or_default();
    let Some(concept) = device.guarantee.map(Described::description) else { return witness };
    match concept.evidence {
        Evidence::AtEpsilon => return witness,
        Evidence::BoundedGain if witness.conditions == Conditions::QuasiPerfect => return witness,
        Evidence::BoundedGain => {}
        Evidence::Device
        | Evidence::Subgames
        | Evidence::Beliefs
        | Evidence::Family
        | Evidence::SharedFamily
        | Evidence::Enclosure => witness.epsilon = None,
    }
    witness.conditions = concept.conditions();
    witness
}

/// Whether a player who has disobeyed obeys again, or else ignores all later advice.
fn obeys_again(conditions: Conditions) -> bool {
    match conditions.description().deviator {
        Deviator::OneStep => true,
        Deviator::Trigger | Deviator::Arriving | Deviator::Deaf | Deviator::Told => false,
    }
}

fn unusable(error: VerifyError) -> ReportError {
    match error {
        VerifyError::Cancelled => Cancelled.into(),
        other => ReportError::Witness(other.to_string()),
    }
}

/// What is to be explained, in whatever numbers.
struct Question<'a> {
    form: &'a SequenceForm<'a>,
    trembles: &'a Trembles,
    obeys_again: bool,
    strict_part: StrictPart,
    /// The infosets, in the order of the answers.
    wanted: &'a [usize],
    cancel: &'a Cancel,
}

/// Explanations by their position in [`Question::wanted`].
type Answers = BTreeMap<usize, InfosetExplanation>;

impl Question<'_> {
    /// The answers not yet `found` that the precision of `epsilon` can settle; all, for a fraction.
    fn settle<S: Exact>(
        &self,
        epsilon: &S,
        components: Vec<Component<S>>,
        found: &Answers,
    ) -> Result<Answers, Cancelled> {
        let game = self.form.game();
        let missing: Vec<usize> =
            (0..self.wanted.len()).filter(|at| !found.contains_key(at)).collect();
        let mut open = vec![false; game.infosets().len()];
        for &position in &missing {
            open[self.wanted[position]] = true;
        }
        let perturbed = PerturbedGame::new(self.form, self.trembles.at(game, epsilon));
        let play = TrembledPlay::new(perturbed, self.obeys_again, components, &open, self.cancel);
        let Some(play) = Halt::settled(play)? else { return Ok(Answers::new()) };
        let Some(known) = Halt::settled(posterior::on_arrival(&play, &open))? else {
            return Ok(Answers::new());
        };
        let answer = |position: usize| {
            let explained =
                cases::explain_infoset(&play, self.wanted[position], &known, &self.strict_part);
            Halt::settled(explained.map(|explained| (position, explained))).transpose()
        };
        missing.into_par_iter().filter_map(answer).collect()
    }
}
