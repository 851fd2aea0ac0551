//! The solution concepts, each described once.
//!
//! A [`Description`] says who deviates, whose trembles count, what witnesses the concept, and which
//! concepts hold it. [`Guarantee`], [`Concept`] and [`Conditions`] are its stable names, and may grow.
//! The enums of a description are exhaustive, so a new case does not compile until every use knows it.

use std::fmt;

/// Who deviates, and what they have heard by then.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Deviator {
    /// Disobeys at one infoset, after any history of recommendations, and obeys afterwards.
    OneStep,
    /// The trigger agent: leaves the mediator on hearing one recommendation.
    Trigger,
    /// Leaves on arriving at one infoset, before its recommendation.
    Arriving,
    /// Hears nothing.
    Deaf,
    /// Hears a whole reduced plan at the start.
    Told,
}

/// Whose trembles count in what an action is expected to pay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trembling {
    /// Nobody's.
    Nobody,
    /// Those on the way to the infoset, which make the beliefs there. Nobody trembles afterwards.
    Earlier,
    /// The other players', before and afterwards.
    Others,
    /// Everybody's, the deviator's own later ones included.
    Everybody,
}

/// What shows that no deviator gains.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// The device alone.
    Device,
    /// The device alone, in every proper subgame.
    Subgames,
    /// Beliefs at every infoset and, if anybody trembles, the trembles that give them.
    Beliefs,
    /// Trembles at one ε. The witness names the deviator.
    AtEpsilon,
    /// Trembles at one ε, and a bound on the gain there.
    BoundedGain,
    /// Trembles, and a family that tends to the device, for all small ε.
    Family,
    /// The same, by a family that varies only in lotteries that all components share.
    SharedFamily,
    /// Such a family, whose limit is within a radius of the device.
    Enclosure,
}

/// All that tells one concept from another.
#[derive(Debug, PartialEq, Eq)]
pub struct Description {
    /// The name in files and on the command line.
    pub name: &'static str,
    /// What one of its devices is called in a sentence.
    pub noun: &'static str,
    /// Who must not gain.
    pub deviator: Deviator,
    /// Whose trembles count.
    pub trembling: Trembling,
    /// What witnesses it.
    pub evidence: Evidence,
    /// Whether there is no mediator, and so one component.
    pub is_uncorrelated: bool,
    /// The next wider concepts.
    pub within: &'static [&'static Description],
}

const PERFECT: Description = Description {
    name: "perfect",
    noun: "EFPCE",
    evidence: Evidence::SharedFamily,
    within: &[&LIMIT],
    ..LIMIT
};
const LIMIT: Description = Description {
    name: "limit",
    noun: "EFPCE or `limit` device",
    deviator: Deviator::OneStep,
    within: &[&TRIGGER],
    ..TRIGGER
};
const TRIGGER: Description = Description {
    name: "trigger",
    noun: "`trigger` device",
    deviator: Deviator::Trigger,
    trembling: Trembling::Everybody,
    evidence: Evidence::Family,
    is_uncorrelated: false,
    within: &[&EFCE],
};
const PERTURBED: Description = Description {
    name: "perturbed",
    noun: "`perturbed` device",
    evidence: Evidence::AtEpsilon,
    within: &[],
    ..LIMIT
};
const APPROXIMATE: Description = Description {
    name: "approximate",
    noun: "`approximate` device",
    evidence: Evidence::BoundedGain,
    ..PERTURBED
};
const ENCLOSED: Description = Description {
    name: "enclosed",
    noun: "`enclosed` device",
    evidence: Evidence::Enclosure,
    ..PERTURBED
};
const NFCE: Description = untrembled("nfce", "NFCE", Deviator::Told, &[&EFCE]);
const EFCE: Description = untrembled("efce", "EFCE", Deviator::Trigger, &[&EFCCE]);
const EFCCE: Description = untrembled("efcce", "EFCCE", Deviator::Arriving, &[&NFCCE]);
const NFCCE: Description = untrembled("nfcce", "NFCCE", Deviator::Deaf, &[]);

const QUASI: Description = Description {
    name: "quasi-perfect",
    noun: "quasi-perfect EFCE",
    trembling: Trembling::Others,
    within: &[&EFCE],
    ..PERFECT
};

const NASH: Description = Description {
    is_uncorrelated: true,
    ..untrembled("nash", "Nash equilibrium", Deviator::Deaf, &[&NFCE])
};
const SUBGAME_PERFECT: Description = Description {
    name: "subgame-perfect",
    noun: "subgame-perfect equilibrium",
    evidence: Evidence::Subgames,
    within: &[&NASH],
    ..NASH
};
const BAYESIAN: Description = Description {
    name: "weak-perfect-bayesian",
    noun: "weak perfect Bayesian equilibrium",
    deviator: Deviator::Arriving,
    evidence: Evidence::Beliefs,
    ..SUBGAME_PERFECT
};
const SEQUENTIAL: Description = Description {
    name: "sequential",
    noun: "sequential equilibrium",
    deviator: Deviator::OneStep,
    trembling: Trembling::Earlier,
    within: &[&SUBGAME_PERFECT, &BAYESIAN],
    ..BAYESIAN
};
const VAN_DAMME: Description = Description {
    noun: "quasi-perfect equilibrium",
    is_uncorrelated: true,
    within: &[&SEQUENTIAL, &QUASI],
    ..QUASI
};
const SELTEN: Description = Description {
    noun: "perfect equilibrium",
    is_uncorrelated: true,
    within: &[&SEQUENTIAL, &PERFECT],
    ..PERFECT
};

const fn untrembled(
    name: &'static str,
    noun: &'static str,
    deviator: Deviator,
    within: &'static [&'static Description],
) -> Description {
    let (trembling, evidence) = (Trembling::Nobody, Evidence::Device);
    Description { name, noun, deviator, trembling, evidence, is_uncorrelated: false, within }
}

impl Description {
    /// Whether this concept, or one that holds it, passes `test`.
    fn leads_to(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self) || self.within.iter().any(|wider| wider.leads_to(test))
    }

    /// The partial order: whether every device of this concept is one of `other`.
    pub fn implies(&self, other: &Self) -> bool {
        self.leads_to(&|wider| wider == other)
    }

    /// Whether `deviator` gains nothing from its devices when nobody trembles.
    pub fn withstands(&self, deviator: Deviator) -> bool {
        self.leads_to(&|wider| wider.evidence == Evidence::Device && wider.deviator == deviator)
    }

    /// The conditions that its devices meet under trembles.
    pub fn conditions(&self) -> Conditions {
        match self.trembling {
            Trembling::Others => Conditions::QuasiPerfect,
            Trembling::Nobody | Trembling::Earlier | Trembling::Everybody => {
                self.deviator.conditions()
            }
        }
    }

    /// Whether anybody trembles.
    pub fn has_trembles(&self) -> bool {
        self.trembling != Trembling::Nobody
    }
}

/// A stable name of a concept. This is a trait so that descriptions stay out of the stable interface.
pub trait Described: Copy {
    /// The concept that it names.
    fn description(self) -> &'static Description;
}

/// What a device is claimed to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Guarantee {
    /// An extensive-form perfect correlated equilibrium.
    Perfect,
    /// The limit of devices that are obeyed under all small trembles.
    Limit,
    /// The limit of devices that meet the trigger conditions under all small trembles.
    Trigger,
    /// Obeyed at one ε.
    Perturbed,
    /// At one ε, no one-step deviation gains more than a stated number.
    Approximate,
    /// An extensive-form correlated equilibrium, without trembles.
    Efce,
    /// An extensive-form coarse correlated equilibrium.
    Efcce,
    /// A normal-form coarse correlated equilibrium.
    Nfcce,
    /// A normal-form correlated equilibrium.
    Nfce,
    /// Within a stated radius of a perfect equilibrium, whose own probabilities may be irrational.
    Enclosed,
    /// Obeyed under all small trembles of the other players, by one who does not fear their own.
    QuasiPerfect,
}

impl Described for Guarantee {
    fn description(self) -> &'static Description {
        match self {
            Self::Perfect => &PERFECT,
            Self::Limit => &LIMIT,
            Self::Trigger => &TRIGGER,
            Self::Perturbed => &PERTURBED,
            Self::Approximate => &APPROXIMATE,
            Self::Efce => &EFCE,
            Self::Efcce => &EFCCE,
            Self::Nfcce => &NFCCE,
            Self::Nfce => &NFCE,
            Self::Enclosed => &ENCLOSED,
            Self::QuasiPerfect => &QUASI,
        }
    }
}

impl Guarantee {
    /// Every guarantee.
    pub const ALL: &[Self] = {
        use Guarantee::*;
        &[
            Perfect,
            Limit,
            Trigger,
            Perturbed,
            Approximate,
            Efce,
            Efcce,
            Nfcce,
            Nfce,
            Enclosed,
            QuasiPerfect,
        ]
    };

    /// The name in device files.
    pub fn name(self) -> &'static str {
        self.description().name
    }

    /// Whether a device that earns this guarantee also earns `other`.
    pub fn implies(self, other: Self) -> bool {
        self.description().implies(other.description())
    }
}

impl fmt::Display for Guarantee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A set of equilibria that can be asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Concept {
    /// Perfect correlated equilibria. The answer is `limit` if none is found.
    #[default]
    Efpce,
    /// Limits of devices that are obeyed under trembles.
    Limit,
    /// Extensive-form correlated equilibria, without trembles.
    Efce,
    /// Extensive-form coarse correlated equilibria: a deviator leaves at an infoset, before its advice.
    Efcce,
    /// Normal-form coarse correlated equilibria: a deviator hears no advice at all.
    Nfcce,
    /// Normal-form correlated equilibria: a deviator hears their whole reduced plan at the start.
    Nfce,
    /// Quasi-perfect EFCEs: a player fears the others' trembles, and not their own. For one component this is van
    /// Damme's quasi-perfect equilibrium.
    QuasiPerfect,
    /// Nash equilibria. This and those that follow are about one component.
    Nash,
    /// Subgame-perfect equilibria.
    SubgamePerfect,
    /// Weak perfect Bayesian equilibria.
    WeakPerfectBayesian,
    /// Sequential equilibria (Kreps and Wilson 1982).
    Sequential,
    /// Perfect equilibria (Selten 1975).
    Perfect,
}

impl Described for Concept {
    fn description(self) -> &'static Description {
        match self {
            Self::Nash => &NASH,
            Self::SubgamePerfect => &SUBGAME_PERFECT,
            Self::WeakPerfectBayesian => &BAYESIAN,
            Self::Sequential => &SEQUENTIAL,
            Self::Perfect => &SELTEN,
            Self::Efpce
            | Self::Limit
            | Self::Efce
            | Self::Efcce
            | Self::Nfcce
            | Self::Nfce
            | Self::QuasiPerfect => self.guarantee().description(),
        }
    }
}

/// The description of `concept` for a device of so many `components`.
pub fn described(concept: Concept, components: usize) -> &'static Description {
    if concept == Concept::QuasiPerfect && components == 1 {
        &VAN_DAMME
    } else {
        concept.description()
    }
}

impl Concept {
    /// The concepts whose best device can be sought and compared, with or without trembles.
    pub const ALL: &[Self] =
        &[Self::Efpce, Self::Limit, Self::Efce, Self::Efcce, Self::Nfcce, Self::Nfce];

    /// The refinements of one profile, from the widest.
    pub const REFINEMENTS: &[Self] = {
        use Concept::*;
        &[Nash, SubgamePerfect, WeakPerfectBayesian, Sequential, QuasiPerfect, Perfect]
    };

    /// Those, and then the correlated concepts from the narrowest: every concept.
    pub const LADDER: &[Self] = {
        use Concept::*;
        &[
            Nash,
            SubgamePerfect,
            WeakPerfectBayesian,
            Sequential,
            QuasiPerfect,
            Perfect,
            Efpce,
            Limit,
            Nfce,
            Efce,
            Efcce,
            Nfcce,
        ]
    };

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        if self == Self::Efpce { "efpce" } else { self.description().name }
    }

    /// What the devices of this set earn.
    pub fn guarantee(self) -> Guarantee {
        match self {
            Self::Efpce | Self::Perfect => Guarantee::Perfect,
            Self::QuasiPerfect => Guarantee::QuasiPerfect,
            Self::Nash | Self::SubgamePerfect | Self::WeakPerfectBayesian | Self::Sequential => {
                Guarantee::Efce
            }
            Self::Limit => Guarantee::Limit,
            Self::Efce => Guarantee::Efce,
            Self::Efcce => Guarantee::Efcce,
            Self::Nfcce => Guarantee::Nfcce,
            Self::Nfce => Guarantee::Nfce,
        }
    }

    /// Whether players tremble.
    pub fn has_trembles(self) -> bool {
        self.description().has_trembles()
    }
}

/// The deviations that a device must withstand under trembles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Conditions {
    /// One-step deviations after any history of advice: equilibrium of the extended game.
    #[default]
    Obedience,
    /// The trigger agents of Marchesi and Gatti, who ignore all advice once they have deviated.
    Trigger,
    /// One-step deviations by a player who does not fear their own later trembles. Only a device that is a sample of
    /// a `quasi-perfect` one has these, so they are not among [`ALL`](Self::ALL).
    QuasiPerfect,
}

impl Described for Conditions {
    /// The limits of the devices that meet them.
    fn description(self) -> &'static Description {
        match self {
            Self::Obedience => &LIMIT,
            Self::Trigger => &TRIGGER,
            Self::QuasiPerfect => &QUASI,
        }
    }
}

impl Conditions {
    /// The conditions that can be asked for.
    pub const ALL: &[Self] = &[Self::Obedience, Self::Trigger];

    /// The name on the command line and in device files.
    pub fn name(self) -> &'static str {
        if self == Self::Obedience { "obedience" } else { self.description().name }
    }
}

impl Deviator {
    /// The conditions that are posed against this deviator: all who leave the mediator share the trigger's.
    pub fn conditions(self) -> Conditions {
        match self {
            Self::OneStep => Conditions::Obedience,
            Self::Trigger | Self::Arriving | Self::Deaf | Self::Told => Conditions::Trigger,
        }
    }
}
