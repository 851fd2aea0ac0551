//! Best responses, and the dual program that bounds what one is worth.

use std::collections::HashMap;
use std::ops::Range;

use efpce_lp::{Lp, Relation};
use efpce_num::Scalar;

use crate::sequence_form::SequenceForm;

/// The sequence of `all` that is worth most, or `first` if none is worth more; `None` if the numbers
/// cannot tell.
pub fn best<S: Scalar>(first: usize, all: Range<usize>, value: &[S]) -> Option<usize> {
    let mut best = first;
    for sequence in all {
        if value[sequence].minus(&value[best]).sign()?.is_gt() {
            best = sequence;
        }
    }
    Some(best)
}

/// The dual of one player's best response over some infosets.
///
/// It has a free value v for each infoset J, and a price w ≥ 0 for each bound η(J,b) that is not 0:
///
/// ```text
/// v(J) − w(J,b) − Σ_{K after (J,b)} (v(K) − Σ_c η(K,c) w(K,c))  ≥  direct(J,b)
/// ```
///
/// The response is then worth at most the sum of v(J) − Σ_b η(J,b) w(J,b) over the first infosets.
/// The caller subtracts from each row the part of `direct` that depends on its own columns.
pub struct ResponseDual<'a, S> {
    /// The game.
    pub form: &'a SequenceForm<'a>,
    /// η by sequence.
    pub eta: &'a [S],
    /// `AtLeast`, or `Equal` if every row has a price to take up its slack.
    pub relation: Relation,
    /// The row from which the response's worth is subtracted; `None` for the objective.
    pub above: Option<usize>,
    /// A sequence that the response may not play.
    pub without: Option<usize>,
}

/// Where a sequence stands in a [`ResponseDual`].
pub struct ResponseRow {
    /// The sequence.
    pub sequence: usize,
    /// Its row.
    pub row: usize,
    /// The column of its w, if it has one.
    pub price: Option<usize>,
}

impl<S: Scalar> ResponseDual<'_, S> {
    /// Adds the rows of `infosets` to `lp`. Each is listed after its parent, unless it follows the same
    /// sequence as the first. `constant` gives the constant part of `direct`.
    pub fn add_to(
        &self,
        lp: &mut Lp<S>,
        infosets: &[usize],
        mut constant: impl FnMut(usize) -> S,
    ) -> Vec<ResponseRow> {
        let put = |lp: &mut Lp<S>, row: Option<usize>, column: usize, entry: S| match row {
            Some(row) => lp.add_entry(row, column, entry),
            None => lp.set_cost(column, entry),
        };
        let mut added = Vec::new();
        let Some(&first) = infosets.first() else { return added };
        let mut rows = HashMap::from([(self.form.parent(first), self.above)]);
        for &infoset in infosets {
            let Some(&above) = rows.get(&self.form.parent(infoset)) else { continue };
            let v = lp.add_free_column(S::zero());
            put(lp, above, v, S::one().negated());
            let sequences = self.form.game().infosets()[infoset].sequences();
            for sequence in sequences.filter(|&sequence| Some(sequence) != self.without) {
                let row = lp.add_row(self.relation, constant(sequence));
                lp.add_entry(row, v, S::one());
                let price = (!self.eta[sequence].is_zero()).then(|| lp.add_column(S::zero()));
                if let Some(w) = price {
                    lp.add_entry(row, w, S::one().negated());
                    put(lp, above, w, self.eta[sequence].clone());
                }
                rows.insert(sequence, Some(row));
                added.push(ResponseRow { sequence, row, price });
            }
        }
        added
    }
}
