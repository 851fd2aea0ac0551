//! What a candidate claims, and asking the verifier whether that holds.

use efpce_game::proof::Claim;
use efpce_game::{
    Basis, Component, Conditions, Device, Family, Guarantee, Lottery, Proof, Question, Witness,
};
use efpce_num::{Cancel, Poly, Rational, Scalar};
use efpce_verify::{VerifyError, check_cover, check_figures, payoffs, verify_claim};

use super::error::SolveError;
use super::judge::{Checked, Proved, unjudged};
use super::problem::{Problem, Target};

impl Problem<'_> {
    /// The device of these components, with its payoffs and no other claim.
    pub(crate) fn with_payoffs(&self, components: Vec<Component>) -> Device {
        let mut device = Device::new(components);
        device.payoffs = Some(payoffs(self.game, &device));
        device
    }

    /// The constant device with these components, if it is what is asked for.
    pub(crate) fn accept(&self, components: Vec<Component>) -> Result<Option<Checked>, SolveError> {
        let trembles = self.trembles.clone();
        let (guarantee, witness) = match &self.target {
            Target::Limit => (self.perfection(), Some(Witness::new(trembles, Family::Constant))),
            Target::At(epsilon) => (
                Guarantee::Perturbed,
                Some(Witness::at(
                    trembles,
                    epsilon.clone(),
                    if self.form.is_own_feared() {
                        self.conditions
                    } else {
                        Conditions::QuasiPerfect
                    },
                )),
            ),
            Target::Steady => (Guarantee::Efce, None),
        };
        self.claim(components, guarantee, witness)
    }

    /// The limit of `family`, with the strongest guarantee that it earns as it stands.
    pub(crate) fn accept_family(
        &self,
        family: &[Component<Poly>],
    ) -> Result<Option<Checked>, SolveError> {
        let Some(limit) = limit_of(family) else { return Ok(None) };
        let constant = self.accept(limit.clone())?;
        if constant.is_some() || self.target != Target::Limit {
            return Ok(constant);
        }
        // Methods vary a lottery only where all components share it.
        let is_constant = |component: &Component<Poly>| component.weight.coefficients().len() <= 1;
        let is_perfect = family.len() == 1 || family.iter().all(is_constant);
        if !is_perfect && !self.form.is_own_feared() {
            // No guarantee is about such a limit.
            return self.accept_as(limit, Guarantee::Efce);
        }
        let strongest = if is_perfect { self.perfection() } else { Guarantee::Limit };
        let weaker = (self.conditions == Conditions::Trigger).then_some(Guarantee::Trigger);
        for guarantee in [strongest].into_iter().chain(weaker) {
            let witness = Witness::new(self.trembles.clone(), Family::Polynomials(family.to_vec()));
            if let Some(checked) = self.claim(limit.clone(), guarantee, Some(witness))? {
                return Ok(Some(checked));
            }
        }
        Ok(None)
    }

    /// The `perfect` device that `basis` names, if it names one.
    pub(crate) fn accept_basis(&self, basis: &Basis) -> Result<Option<Checked>, SolveError> {
        Checked::of(self.verifier.basis(self.game, &self.trembles, basis, self.cancel))
    }

    /// These components with the problem's [`perfection`](Self::perfection), if trembles are found that earn it.
    pub(crate) fn accept_with_any_trembles(
        &self,
        components: Vec<Component>,
    ) -> Result<Option<Checked>, SolveError> {
        let found = self.verifier.trembles(self.game, components, self.perfection(), self.cancel);
        found.transpose().map_or(Ok(None), Checked::of)
    }

    /// `device`, if its claims hold. An error is the verifier's, for a search that has more of those.
    pub(crate) fn judge(&self, device: Device) -> Result<Option<Checked>, VerifyError> {
        match self.verifier.claims(self.game, device, self.cancel) {
            Err(error) if !matches!(error, VerifyError::Refuted(_)) => Err(error),
            verdict => Ok(Checked::of(verdict).ok().flatten()),
        }
    }

    /// These components, if they earn `guarantee`, which has no trembles.
    pub(crate) fn accept_as(
        &self,
        components: Vec<Component>,
        guarantee: Guarantee,
    ) -> Result<Option<Checked>, SolveError> {
        self.claim(components, guarantee, None)
    }

    /// `claim` about `question`, if it holds.
    pub(crate) fn holds(
        &self,
        question: &Question,
        claim: Claim,
    ) -> Result<Option<Proved>, SolveError> {
        let verdict = verify_claim(self.game, question, &claim, self.cancel);
        Ok(Proved::of(claim, verdict)?.ok())
    }

    /// `claim` about `question`, which must hold.
    pub(crate) fn prove(&self, question: &Question, claim: Claim) -> Result<Proved, SolveError> {
        let verdict = verify_claim(self.game, question, &claim, self.cancel);
        Proved::of(claim, verdict)?
            .map_err(|reason| SolveError::Fault(format!("the verifier refuted a bound: {reason}")))
    }

    /// Has the verifier compare the figures of an answer with its play and with the claims proved. That
    /// is quick, and is done however little time is left.
    pub(crate) fn confirm_figures(
        &self,
        device: &Device,
        proof: Option<&Proof>,
    ) -> Result<(), SolveError> {
        check_figures(self.game, device, &Cancel::new())
            .and_then(|()| proof.map_or(Ok(()), |proof| check_cover(self.game, device, proof)))
            .map_err(|error| unjudged("answer", error))
    }

    fn claim(
        &self,
        components: Vec<Component>,
        guarantee: Guarantee,
        witness: Option<Witness>,
    ) -> Result<Option<Checked>, SolveError> {
        let mut device = Device::new(components);
        device.guarantee = Some(guarantee);
        device.witness = witness;
        Checked::of(self.verifier.claims(self.game, device, self.cancel))
    }
}

/// The limit of `prob` divided by their sum; `None` unless they are a distribution up to scale.
fn shares<'a>(prob: impl Iterator<Item = &'a Poly> + Clone) -> Option<Vec<Rational>> {
    if prob.clone().any(Poly::is_negative) {
        return None;
    }
    let sum = Poly::total(prob.clone());
    let (order, scale) = sum.leading()?;
    Some(prob.map(|poly| poly.coefficient(order) / scale).collect())
}

/// The device that `family` tends to as ε falls to 0.
fn limit_of(family: &[Component<Poly>]) -> Option<Vec<Component>> {
    let weights = shares(family.iter().map(|component| &component.weight))?;
    let lottery = |lottery: &Lottery<Poly>| match lottery {
        Lottery::Certain(action) => Some(Lottery::Certain(*action)),
        Lottery::Mixed(prob) => shares(prob.iter()).map(Lottery::new),
    };
    let mut limit = Vec::new();
    for (weight, component) in weights.into_iter().zip(family) {
        if !weight.is_zero() {
            let advice = component.advice.iter().map(lottery).collect::<Option<_>>()?;
            limit.push(Component::new(weight, advice));
        }
    }
    Some(limit)
}
