//! What the routes share: the game, its trembles, and what is asked of a device.

use efpce_game::{Component, Conditions, Device, Family, Game, Guarantee, Trembles, Witness};
use efpce_num::{Cancel, Cancelled, Poly, Rational, Scalar};
use efpce_rows::{PerturbedGame, SequenceForm};

use crate::checked::Checked;
use crate::limit::limit_of;
use crate::progress::Reporter;

/// The game in which advice must be obeyed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// Perturbed at every small ε.
    Limit,
    /// Perturbed at this ε.
    At(Rational),
    /// Not perturbed.
    Steady,
}

#[derive(Clone)]
pub(crate) struct Problem<'a> {
    pub(crate) game: &'a Game,
    pub(crate) form: &'a SequenceForm<'a>,
    pub(crate) trembles: Trembles,
    pub(crate) target: Target,
    pub(crate) conditions: Conditions,
    pub(crate) cancel: &'a Cancel,
    pub(crate) reporter: &'a Reporter<'a>,
}

impl<'a> Problem<'a> {
    /// The bound of each sequence. Only a limit depends on `epsilon`.
    pub(crate) fn eta<S: Scalar>(&self, epsilon: &S) -> Vec<S> {
        match &self.target {
            Target::Limit => self.trembles.at(self.game, epsilon),
            Target::At(fixed) => self.trembles.at(self.game, &S::from_rational(fixed)),
            Target::Steady => vec![S::zero(); self.game.sequence_count()],
        }
    }

    pub(crate) fn perturbed<S: Scalar>(&self, epsilon: &S) -> PerturbedGame<'a, S> {
        PerturbedGame::new(self.form, self.eta(epsilon))
    }

    /// The first of 2^−`bits`, its square and so on at which the trembles, and those of twice that ε,
    /// leave room for advice.
    pub(crate) fn first_epsilon(&self, bits: i32) -> Rational {
        let fits = |epsilon: &Rational| self.trembles.check_at(self.game, epsilon).is_ok();
        let mut epsilon = Rational::new(1, 2).pow(bits);
        while !(fits(&epsilon) && fits(&(&epsilon + &epsilon))) {
            epsilon = epsilon.pow(2);
        }
        epsilon
    }

    /// The constant device with these components, if it is what is asked for.
    pub(crate) fn accept(&self, components: Vec<Component>) -> Result<Option<Checked>, Cancelled> {
        let trembles = self.trembles.clone();
        let (guarantee, witness) = match &self.target {
            Target::Limit => (Guarantee::Perfect, Some(Witness::new(trembles, Family::Constant))),
            Target::At(epsilon) => (
                Guarantee::Perturbed,
                Some(Witness::at(trembles, epsilon.clone(), self.conditions)),
            ),
            Target::Steady => (Guarantee::Efce, None),
        };
        self.claim(components, guarantee, witness)
    }

    /// The limit of `family`, with the strongest guarantee that it earns as it stands.
    pub(crate) fn accept_family(
        &self,
        family: &[Component<Poly>],
    ) -> Result<Option<Checked>, Cancelled> {
        let Some(limit) = limit_of(family) else { return Ok(None) };
        let constant = self.accept(limit.clone())?;
        if constant.is_some() || self.target != Target::Limit {
            return Ok(constant);
        }
        let strongest = if family.len() == 1 { Guarantee::Perfect } else { Guarantee::Limit };
        let weaker = (self.conditions == Conditions::Trigger).then_some(Guarantee::Trigger);
        for guarantee in std::iter::once(strongest).chain(weaker) {
            let witness = Witness::new(self.trembles.clone(), Family::Polynomials(family.to_vec()));
            if let Some(checked) = self.claim(limit.clone(), guarantee, Some(witness))? {
                return Ok(Some(checked));
            }
        }
        Ok(None)
    }

    fn claim(
        &self,
        components: Vec<Component>,
        guarantee: Guarantee,
        witness: Option<Witness>,
    ) -> Result<Option<Checked>, Cancelled> {
        let mut device = Device::new(components);
        (device.guarantee, device.witness) = (Some(guarantee), witness);
        Checked::new(self.game, device, self.cancel)
    }
}
