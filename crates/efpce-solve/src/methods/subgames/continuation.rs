//! What a subgame pays, as a function of ε.

use efpce_num::{Field, Poly, Rational, Scalar, whole};

/// Some numbers over one denominator.
#[derive(Clone)]
pub(super) struct Continuation {
    pub(super) numerators: Vec<Poly>,
    /// Positive near 0. Its coefficients are whole and coprime, so that equal ones are seen to be.
    pub(super) denominator: Poly,
}

impl Continuation {
    pub(super) fn zero(players: usize) -> Self {
        Self { numerators: vec![Poly::zero(); players], denominator: Poly::one() }
    }

    pub(super) fn new(numerators: &[Poly], denominator: &Poly) -> Self {
        let first = |poly: &Poly| poly.leading().map_or(Rational::ONE, |(_, first)| first.clone());
        let plain = whole(vec![denominator.times(&first(denominator).inverse().into())]).remove(0);
        let scale = Poly::from(first(&plain) / first(denominator));
        Self {
            numerators: numerators.iter().map(|n| n.times(&scale)).collect(),
            denominator: plain,
        }
    }

    /// The payoffs at `epsilon`; or in the limit, if that lies beyond a pole.
    pub(super) fn at(&self, epsilon: &Rational) -> Vec<Rational> {
        let denominator = self.denominator.at(epsilon);
        match self.denominator.leading() {
            Some((order, first)) if !denominator.is_positive() => self
                .numerators
                .iter()
                .map(|numerator| numerator.coefficient(order) / first)
                .collect(),
            _ => self
                .numerators
                .iter()
                .map(|numerator| numerator.at(epsilon) / &denominator)
                .collect(),
        }
    }
}

/// The numerators of `continuations` over their common denominator, and that; `None` if its degree would
/// exceed `most`.
pub(super) fn common(
    continuations: &[&Continuation],
    most: usize,
) -> Option<(Vec<Vec<Poly>>, Poly)> {
    let (mut distinct, mut places) = (Vec::<&Poly>::new(), Vec::new());
    for continuation in continuations {
        let place = distinct.iter().position(|&known| *known == continuation.denominator);
        places.push(place.unwrap_or(distinct.len()));
        distinct.extend(place.is_none().then_some(&continuation.denominator));
    }
    if distinct.iter().map(|factor| factor.coefficients().len() - 1).sum::<usize>() > most {
        return None;
    }
    // For each factor, the product of all the others.
    let (mut product, mut cofactors) = (Poly::one(), Vec::<Poly>::new());
    for factor in distinct {
        for cofactor in &mut cofactors {
            *cofactor = cofactor.times(factor);
        }
        cofactors.push(product.clone());
        product = product.times(factor);
    }
    let scaled = |(continuation, place): (&&Continuation, usize)| {
        continuation.numerators.iter().map(|numerator| numerator.times(&cofactors[place])).collect()
    };
    Some((continuations.iter().zip(places).map(scaled).collect(), product))
}
