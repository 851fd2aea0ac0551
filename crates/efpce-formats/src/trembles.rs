//! Trembles: the file of bounds, which is also what a witness holds under `trembles`.

use std::collections::HashSet;

use efpce_game::{Game, Trembles};
use efpce_num::{Poly, Rational};

use crate::Names;
use crate::data::{Document, Fields, Kind, Misfit, Value};
use crate::numbers::exact;
use crate::source::{ReadError, Source, quote};

/// The highest power of ε in a bound.
const MAX_ORDER: usize = 10_000;

/// Reads bounds for `game`, in RON or JSON, and refuses any that is not positive for small ε or
/// does not vanish at 0. Errors call the file `name`.
pub fn read_trembles(name: &str, bytes: &[u8], game: &Game) -> Result<Trembles, ReadError> {
    let source = Source::decode(name, bytes)?;
    Document::whole(&source).read(|value| {
        let fields = value.fields("trembles: a default bound and overrides")?;
        fields.check_format("efpce-trembles", 1)?;
        fields.only(&["format", "version", "default", "overrides"])?;
        TrembleReader { names: &Names::new(game), strict: true }.read(&fields)
    })
}

pub(crate) struct TrembleReader<'a> {
    pub(crate) names: &'a Names<'a>,
    /// Whether to refuse unknown keys, and bounds that are no trembles. In a witness, the first are
    /// ignored and the second are for the verifier to refute.
    pub(crate) strict: bool,
}

/// What an override covers. Narrower ones sort later.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Scope {
    Player(usize),
    Infoset(usize),
    Action(usize, usize),
}

impl TrembleReader<'_> {
    pub(crate) fn read(&self, fields: &Fields) -> Result<Trembles, Misfit> {
        let default = fields.get("default").map(|bound| self.bound(bound)).transpose()?;
        let mut trembles = default.map_or_else(Trembles::default, Trembles::uniform);
        let (mut overrides, mut seen) = (Vec::new(), HashSet::new());
        for value in fields.get("overrides").map_or(Ok(&[][..]), |list| list.list("a list"))? {
            let entry = value.fields("an override: a player, infoset or action, and its bound")?;
            let scope = self.scope(&entry)?;
            if !seen.insert(scope) {
                return Err(value.misfit("an earlier override already sets this bound"));
            }
            overrides.push((scope, self.bound(entry.need("bound")?)?));
        }
        overrides.sort_by_key(|(scope, _)| *scope);
        let game = self.names.game;
        for (scope, bound) in &overrides {
            let (infosets, only) = match scope {
                Scope::Player(player) => (game.infosets_of(*player), None),
                Scope::Infoset(infoset) => (std::slice::from_ref(infoset), None),
                Scope::Action(infoset, action) => (std::slice::from_ref(infoset), Some(*action)),
            };
            for &infoset in infosets {
                for action in only.map_or(0..game.infosets()[infoset].actions().len(), |a| a..a + 1)
                {
                    trembles.set(infoset, action, bound.clone());
                }
            }
        }
        Ok(trembles)
    }

    fn scope(&self, entry: &Fields) -> Result<Scope, Misfit> {
        if self.strict {
            entry.only(&["player", "infoset", "action", "bound"])?;
        }
        let player = entry.get("player").map(|player| player.player(self.names)).transpose()?;
        let infoset = match (player, entry.get("infoset"), entry.get("action")) {
            (Some(player), None, None) => return Ok(Scope::Player(player)),
            (Some(player), None, _) if self.names.game.infosets_of(player).len() == 1 => {
                self.names.game.infosets_of(player)[0]
            }
            _ => entry.need("infoset")?.infoset(self.names, player)?,
        };
        Ok(match entry.get("action") {
            Some(action) => Scope::Action(infoset, action.action(self.names, infoset)?),
            None => Scope::Infoset(infoset),
        })
    }

    fn bound(&self, value: &Value) -> Result<Poly, Misfit> {
        let bound = polynomial(value)?;
        if bound.coefficients().len() > MAX_ORDER + 1 {
            return Err(value.misfit(format!("a bound's powers of ε run up to {MAX_ORDER}")));
        } else if self.strict {
            Trembles::uniform(bound.clone()).check(self.names.game).map_err(|e| value.misfit(e))?;
        }
        Ok(bound)
    }
}

/// A list of coefficients from order 0, or a text such as `2 eps + eps^2`.
fn polynomial(value: &Value) -> Result<Poly, Misfit> {
    match &value.kind {
        Kind::List(_) => Ok(Poly::new(value.numbers()?)),
        Kind::Text(text) => parse_polynomial(text).ok_or_else(|| {
            let cause =
                "is no polynomial in ε: write one like \"eps\", \"eps^2\" or \"eps/2 + 3 eps^2\"";
            value.misfit(format!("{} {cause}, with powers up to {MAX_ORDER}", quote(text)))
        }),
        _ => Ok(value.number()?.into()),
    }
}

fn parse_polynomial(text: &str) -> Option<Poly> {
    let text = text.to_lowercase().replace("epsilon", "ε").replace("eps", "ε").replace('ϵ', "ε");
    let text = text.replace("**", "^").replace('²', "^2").replace('³', "^3").replace('−', "-");
    let (mut coefficients, mut rest) = (Vec::new(), text.trim());
    loop {
        // A sign starts a new term, unless it belongs to a decimal exponent.
        let mut signs = rest.match_indices(['+', '-']).map(|(at, _)| at);
        let end = signs.find(|&at| at > 0 && !rest[..at].ends_with('e')).unwrap_or(rest.len());
        let (coefficient, order) = term(&rest[..end])?;
        coefficients.resize(coefficients.len().max(order + 1), Rational::ZERO);
        coefficients[order] += &coefficient;
        rest = &rest[end..];
        if rest.is_empty() {
            return Some(Poly::new(coefficients));
        }
    }
}

/// `-3`, `(1/2)ε^2`, `2 * ε` or `ε^2/3`.
fn term(text: &str) -> Option<(Rational, usize)> {
    let sign = Rational::from(if text.starts_with('-') { -1 } else { 1 });
    let text = text.strip_prefix(['+', '-']).unwrap_or(text);
    let number = |text: &str| {
        let bare = text.trim().strip_prefix('(').and_then(|inner| inner.strip_suffix(')'));
        exact(bare.unwrap_or(text).trim()).ok()
    };
    let Some((factor, rest)) = text.split_once('ε') else {
        return Some((sign * number(text)?, 0));
    };
    let factor = match factor.trim() {
        "" => Rational::ONE,
        factor => number(factor.strip_suffix(['*', '·']).unwrap_or(factor))?,
    };
    let (power, divisor) = rest.split_once('/').unwrap_or((rest, "1"));
    let order = match power.trim() {
        "" => 1,
        power => {
            power.strip_prefix('^')?.trim().parse().ok().filter(|&order| order <= MAX_ORDER)?
        }
    };
    Some((sign * factor / number(divisor).filter(|divisor| !divisor.is_zero())?, order))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn polynomials_are_read_as_people_write_them() {
        let expected = Poly::new(vec![Rational::ZERO, Rational::new(1, 2), (-3).into()]);
        for text in
            ["eps/2 - 3 eps^2", "-3*ε² + 0.5ε", "5e-1 Epsilon-3eps**2", &expected.to_string()]
        {
            assert_eq!(parse_polynomial(text), Some(expected.clone()), "{text}");
        }
        for text in
            ["", "+", "eps^-1", "eps eps", "eps/0", "1 2 eps", "eps^99999999999", "x", "eps +"]
        {
            assert_eq!(parse_polynomial(text), None, "{text}");
        }
    }
}
