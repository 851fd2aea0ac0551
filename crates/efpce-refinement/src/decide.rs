//! Decides whether a device is of a concept: by a witness, by a refutation, or not at all.

use efpce_game::concept::{Described, Description, Trembling, described};
use efpce_game::proof::Objection;
use efpce_game::{Concept, Device, Family, Game, Guarantee, Trembles, Witness};
use efpce_num::Cancel;
use efpce_verify::{
    Deviation, Refuted, Verdict, VerifyError, Witnessed, failing_constraints, payoffs,
};

use crate::bases::bases;
use crate::certificate::{self, Ranks};
use crate::choice::Choice;
use crate::families::Families;
use crate::regular::Draft;
use crate::weigh::{Weighing, is_shared};
use efpce_lp::{Engine, Native};

/// The questions about one device.
pub struct Inquiry<'a> {
    pub(crate) game: &'a Game,
    pub(crate) given: &'a Device,
    /// Its components and payoffs alone.
    pub(crate) bare: Device,
    /// The only trembles that may be tried, if any are given.
    pub(crate) under: Option<&'a Trembles>,
    pub(crate) cancel: &'a Cancel,
    /// A refutation that is at hand, and spares the search for one.
    pub known: Option<Box<Refuted>>,
}

type Found = Result<Option<Box<Witnessed>>, VerifyError>;

impl<'a> Inquiry<'a> {
    /// Of the claims of `device`, only its witness is used, as a first guess.
    pub fn new(
        game: &'a Game,
        device: &'a Device,
        under: Option<&'a Trembles>,
        cancel: &'a Cancel,
    ) -> Result<Self, VerifyError> {
        let game = efpce_verify::fitting(game, device)?;
        let fitting = under.map_or(Ok(()), |trembles| trembles.check(game));
        fitting.map_err(|fault| VerifyError::Incomplete(fault.to_string()))?;
        let mut bare = Device::new(device.components.clone());
        bare.payoffs = Some(payoffs(game, device));
        Ok(Self { game, given: device, bare, under, cancel, known: None })
    }

    /// Whether the device earns `guarantee`, which must be none of those at one ε.
    pub fn decide(&self, guarantee: Guarantee) -> Result<Verdict, VerifyError> {
        let concept = guarantee.description();

        // The narrowest concept without trembles that holds this one.
        let holds = |own: &&Concept| !own.has_trembles() && guarantee.implies(own.guarantee());
        let narrower = |a: &'static Concept, b: &'static Concept| {
            if a.guarantee().implies(b.guarantee()) { a } else { b }
        };
        if let Some(&wider) = Concept::ALL.iter().filter(holds).reduce(narrower)
            && let Some(refuted) = self.refuted(wider, Objection::Untrembled)?
        {
            return Ok(Verdict::Fails(refuted));
        }
        if let Some(known) = self.known.clone().filter(|own| own.rules_out(concept)) {
            return Ok(Verdict::Fails(known));
        } else if !concept.has_trembles() {
            return Ok(self.claim(guarantee, None)?.map_or(Verdict::Undecided(0), Verdict::Holds));
        }
        if guarantee == Guarantee::QuasiPerfect {
            return self.perfect(Concept::QuasiPerfect);
        }
        let perfect = self.perfect(Concept::Efpce)?;
        if guarantee == Guarantee::Perfect || matches!(perfect, Verdict::Holds(_)) {
            return Ok(perfect);
        }
        if let Some(found) = self.short_of_perfect(guarantee)? {
            return Ok(Verdict::Holds(found));
        }
        let refuted = match guarantee.implies(Guarantee::Limit) {
            true => self.refuted_alone(Concept::Limit, 1)?.pop(),
            false => None,
        };
        Ok(match (refuted, perfect) {
            (Some((_, refuted)), _) => Verdict::Fails(refuted),
            (None, Verdict::Undecided(tried)) => Verdict::Undecided(tried),
            (None, Verdict::Holds(_) | Verdict::Fails(_)) => Verdict::Undecided(1),
        })
    }

    pub(crate) fn described(&self, concept: Concept) -> &'static Description {
        described(concept, self.bare.components.len())
    }

    /// Whether the device, which is an EFCE, is of `concept`: an EFPCE, perfect or quasi-perfect.
    pub(crate) fn perfect(&self, concept: Concept) -> Result<Verdict, VerifyError> {
        if let Some(known) = self.known.clone().filter(|own| own.rules_out(self.described(concept)))
        {
            return Ok(Verdict::Fails(known));
        }
        let (game, components, guarantee) =
            (self.game, &self.bare.components[..], concept.guarantee());
        let trembles = self.under.cloned().unwrap_or_default();
        let holds = |witnesses: &mut dyn Iterator<Item = Witness>| -> Found {
            let mut verdicts = witnesses.map(|witness| self.claim(guarantee, Some(witness)));
            verdicts.find_map(Result::transpose).transpose()
        };
        let constant = |trembles| Witness::new(trembles, Family::Constant);
        if let Some(found) = holds(&mut self.own().into_iter().chain([constant(trembles.clone())]))?
        {
            return Ok(Verdict::Holds(found));
        }
        if let Some((_, refuted)) = self.refuted_alone(concept, 1)?.pop() {
            return Ok(Verdict::Fails(refuted));
        }
        let mut tried = 1;
        if self.under.is_none() {
            match self.by_expansion(concept, &mut tried) {
                Ok(Some(verdict)) => return Ok(verdict),
                Ok(None) | Err(VerifyError::TooLarge(_)) => {}
                Err(error) => return Err(error),
            }
            let fitted = [2, 1].map(|rest| Choice::fitted(game, components, rest));
            let choices =
                fitted.into_iter().chain([true, false].map(|way| Choice::graded(game, way)));
            if let Some(found) = holds(&mut choices.map(|choice| constant(choice.trembles(game))))?
            {
                return Ok(Verdict::Holds(found));
            }
            let mut families = Families::new(game, components, concept.description().trembling);
            while let Some(witness) =
                families.as_mut().map_or(Ok(None), |own| own.next(self.cancel))?
            {
                if let Some(found) = self.claim(guarantee, Some(witness))? {
                    return Ok(Verdict::Holds(found));
                }
            }
        }
        let witness = |basis| Witness::new(trembles.clone(), Family::Basis(basis));
        if let Some(found) = holds(&mut bases(game, components).into_iter().map(witness))? {
            return Ok(Verdict::Holds(found));
        }
        let under = self.under.map(|_| self.refuted(concept, Objection::Under(trembles)));
        Ok(under.transpose()?.flatten().map_or(Verdict::Undecided(tried), Verdict::Fails))
    }

    /// The verdict from the constraints as polynomials in all trembles: a combination that refutes, or else
    /// trembles whose orders its duals suggest. `tried` counts the choices of those.
    fn by_expansion(
        &self,
        concept: Concept,
        tried: &mut usize,
    ) -> Result<Option<Verdict>, VerifyError> {
        let (game, components) = (self.game, &self.bare.components[..]);
        let backend = Native::new();
        let mut engine = Engine::new(&backend, self.cancel);
        let refuted = |terms| self.refuted(concept, Objection::Combination(terms));
        let ranks = match certificate::seek(
            game,
            components,
            self.described(concept),
            &mut engine,
            refuted,
        ) {
            Ok(Ok(refuted)) => return Ok(Some(Verdict::Fails(refuted))),
            Ok(Err(ranks)) => ranks,
            Err(VerifyError::TooLarge(_)) => Ranks::new(),
            Err(error) => return Err(error),
        };
        let accept = |draft: Draft| {
            let settled =
                draft.settled(game, self.cancel)?.filter(|own| own.components == components);
            settled.map_or(Ok(None), |own| self.claim(concept.guarantee(), own.claim(game).witness))
        };
        let has_lotteries =
            (0..game.infosets().len()).any(|infoset| is_shared(components, infoset));
        for may_vary in [true, false].into_iter().take(1 + usize::from(has_lotteries)) {
            let weighing = Weighing::new(
                game,
                components,
                may_vary,
                concept.description().trembling,
                &engine,
            )?;
            if let Some(found) = weighing.search(&ranks, tried, &mut engine, accept)? {
                return Ok(Some(Verdict::Holds(found)));
            }
        }
        Ok(None)
    }

    /// The strongest of `limit`, `trigger` and `efce` for which a witness is at hand, down to `least`.
    pub(crate) fn short_of_perfect(&self, least: Guarantee) -> Found {
        let (game, components) = (self.game, &self.bare.components);
        let trembles = match self.under {
            Some(trembles) => vec![trembles.clone()],
            None => vec![Trembles::default(), Choice::fitted(game, components, 2).trembles(game)],
        };
        let constant = trembles.into_iter().map(|own| Witness::new(own, Family::Constant));
        let limit = self.own().into_iter().map(|own| (Guarantee::Limit, Some(own)));
        let trigger =
            self.own().into_iter().chain(constant).map(|own| (Guarantee::Trigger, Some(own)));
        let claims = limit.chain(trigger).chain([(Guarantee::Efce, None)]);
        let strong = claims.filter(|(guarantee, _)| guarantee.implies(least));
        strong
            .map(|(guarantee, own)| self.claim(guarantee, own))
            .find_map(Result::transpose)
            .transpose()
    }

    /// The device's own family, under the trembles given or else its own.
    fn own(&self) -> Option<Witness> {
        let own = self.given.witness.as_ref()?;
        Some(Witness::new(self.under.unwrap_or(&own.trembles).clone(), own.family.clone()))
    }

    pub(crate) fn claim(&self, guarantee: Guarantee, witness: Option<Witness>) -> Found {
        let mut device = self.bare.clone();
        (device.guarantee, device.witness) = (Some(guarantee), witness);
        Witnessed::new(self.game, device, self.cancel)
    }

    /// No more than `most` of the constraints that the device itself fails under `trembles`.
    pub(crate) fn failing(
        &self,
        concept: Concept,
        trembles: &Trembles,
        most: usize,
    ) -> Result<Vec<Deviation>, VerifyError> {
        let trembling =
            if concept == Concept::QuasiPerfect { Trembling::Others } else { Trembling::Everybody };
        failing_constraints(
            self.game,
            &self.bare.components,
            (trembles, trembling),
            most,
            self.cancel,
        )
    }
}
