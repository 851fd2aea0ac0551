//! A proof in words, as the appendix of a paper would hold it: the constraints that bind, with their multipliers.
//!
//! The proof must be one that the verifier has accepted.

mod constraints;

use efpce_game::proof::{Argument, Certificate, Claim, Pricing, claims};
use efpce_game::{Aim, Game, Informed, Proof, Question};
use efpce_incentives::SequenceForm;
use efpce_num::{Cancel, Rational};
use efpce_verify::claim_shows;

use crate::goal::{as_asked, claim_sentence, is_minimised, objective_name, step_sentences};
use crate::number::{QUOTED_BITS, counted, fraction};
use crate::table::{clipped, paragraph};
use crate::tex::{FOREIGN_LETTERS, escaped};
use constraints::{Constraint, incentive_constraints, other_constraints};

/// A proof has few terms if it has no more constraints than this.
const FEW: usize = 12;
/// An appendix lists no more constraints or steps than this.
const MOST: usize = 400;
/// The most states whose bounds are listed.
const STATES_SHOWN: usize = 24;

/// A proof in words. It has a part for each claim that does not rest on particular trembles.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Appendix(Vec<Part>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Part {
    claim: String,
    /// What is ruled out first.
    steps: Vec<String>,
    /// `None` if they are too many to list.
    constraints: Option<Vec<Constraint>>,
    conclusion: String,
    is_impossible: bool,
}

impl Appendix {
    /// The words for `proof`, of its narrowest claim last.
    pub fn new(game: &Game, proof: &Proof) -> Self {
        let game = game.informed().filter(|_| proof.is_informed()).unwrap_or(game);
        let (form, question) = (SequenceForm::new(game), proof.question());
        let part = |claim: &Claim| {
            let Argument::Steady(certificate) = &claim.argument else { return None };
            let constraints = incentive_constraints(&form, &certificate.incentives, MOST)
                .map(|own| [own, other_constraints(game, question, certificate)].concat())
                .filter(|all| all.len() <= MOST);
            Some(Part {
                claim: claim_sentence(game, proof, claim),
                steps: step_sentences(game, certificate, MOST),
                conclusion: conclusion(
                    game,
                    question,
                    claim,
                    certificate,
                    constraints.as_ref().map(Vec::len),
                ),
                constraints,
                is_impossible: claim.bound.is_none(),
            })
        };
        let mut all: Vec<&Claim> = claims(proof).iter().collect();
        all.sort_by(|a, b| b.bound.cmp(&a.bound));
        let mut parts: Vec<Part> = all.into_iter().filter_map(part).collect();
        parts.dedup();
        Self(parts)
    }

    /// The narrowest claim's argument under a `heading`, after an empty line; nothing unless it has few terms. Its
    /// inequalities are written out if that `is_wanted`.
    pub fn brief(&self, heading: &str, is_wanted: bool) -> String {
        let is_few = |part: &&Part| {
            part.constraints.as_ref().is_some_and(|own| (1..=FEW).contains(&own.len()))
        };
        let Some(part) = self.0.last().filter(is_few) else { return String::new() };
        // The verdict on an impossibility has named the steps already.
        let steps = if part.is_impossible { &[][..] } else { &part.steps[..] };
        let steps: String = match steps.len() {
            ..=4 => steps.iter().map(|step| paragraph(step, 2)).collect(),
            count => paragraph(
                &format!("Under trembles, {count} steps first rule out recommendations."),
                2,
            ),
        };
        format!("\n{heading}\n{steps}{}", part.text(is_wanted))
    }

    /// All of it, for a terminal.
    pub fn text(&self) -> String {
        let part = |part: &Part| {
            let steps: String = part.steps.iter().map(|step| paragraph(step, 2)).collect();
            paragraph(&part.claim, 0) + &steps + &part.text(true)
        };
        self.0.iter().map(part).collect::<Vec<_>>().join("\n")
    }

    /// All of it as LaTeX, to go inside a document. It needs no package.
    pub fn latex(&self) -> String {
        let source = self.0.iter().map(Part::latex).collect::<Vec<_>>().join("\n\\medskip\n\n");
        if source.contains("\\efpcechar") { FOREIGN_LETTERS.to_owned() + &source } else { source }
    }
}

impl Part {
    /// What leads to the list; with the meaning of its notation, if that `is_wanted` and used.
    fn opening(&self, is_wanted: bool) -> Option<String> {
        let constraints = self.constraints.as_ref().filter(|own| !own.is_empty())?;
        let bind = if self.is_impossible { "" } else { " At the bound, all of them bind." };
        let notation = match is_wanted && constraints.iter().any(|own| !own.terms.is_empty()) {
            true => " P(…) is the probability that the mediator draws all that is listed.",
            false => "",
        };
        Some(format!(
            "Any such device meets these constraints, each after its multiplier.{bind}{notation}"
        ))
    }

    fn text(&self, has_inequalities: bool) -> String {
        let mut text =
            self.opening(has_inequalities).map(|own| paragraph(&own, 2)).unwrap_or_default();
        let listed = || self.constraints.iter().flatten();
        let width =
            listed().map(|own| fraction(&own.multiplier).chars().count()).max().unwrap_or(0);
        for constraint in listed() {
            let (multiplier, words) =
                (fraction(&constraint.multiplier), paragraph(&constraint.words, width + 7));
            text += &format!("    {multiplier:>width$} × {}", words.trim_start());
            if has_inequalities && !constraint.terms.is_empty() {
                let term = |size: &Rational, event: &str| match size.is_one() {
                    true => format!("P({event})"),
                    false => format!("{}·P({event})", fraction(size)),
                };
                text += &paragraph(&(constraint.sum(term) + " ≥ 0"), width + 9);
            }
        }
        text + &paragraph(&self.conclusion, 2)
    }

    fn latex(&self) -> String {
        let before =
            self.steps.iter().cloned().chain(self.opening(true)).map(|own| escaped(&own) + "\n");
        let mut source = format!("\\noindent\\textbf{{Claim.}} {}\n\n", escaped(&self.claim));
        source += &format!("\\noindent\\emph{{Proof.}} {}", before.collect::<String>());
        let item = |constraint: &Constraint| {
            let term = |size: &Rational, event: &str| {
                let words: Vec<String> =
                    event.split(", ").map(|own| format!("\\mbox{{{}}}", escaped(own))).collect();
                let size = if size.is_one() { String::new() } else { tex_number(size) + "\\," };
                format!("{size}P({})", words.join(",\\allowbreak "))
            };
            let inequality = match constraint.terms.is_empty() {
                true => String::new(),
                false => format!("\\\\\n  ${} \\ge 0$", constraint.sum(term)),
            };
            format!(
                "\\item ${} \\times$ {}{inequality}\n",
                tex_number(&constraint.multiplier),
                escaped(&constraint.words)
            )
        };
        let items: String = self.constraints.iter().flatten().map(item).collect();
        if !items.is_empty() {
            source += &format!("\\begin{{enumerate}}\\raggedright\n{items}\\end{{enumerate}}\n");
        }
        source + &escaped(&self.conclusion) + "\n"
    }
}

/// A number that is not negative, as mathematics.
fn tex_number(number: &Rational) -> String {
    match fraction(number).split_once('/') {
        Some((top, bottom)) => format!("\\frac{{{top}}}{{{bottom}}}"),
        None if number.bits() <= QUOTED_BITS => number.to_string(),
        None => format!("\\mbox{{{}}}", escaped(&fraction(number))),
    }
}

/// How the bound follows from so many constraints, or from too many to list.
fn conclusion(
    game: &Game,
    question: &Question,
    claim: &Claim,
    certificate: &Certificate,
    listed: Option<usize>,
) -> String {
    let minimises = is_minimised(&question.aim) && claim.bound.is_some();
    let objective = match &question.aim {
        Aim::Maximin => {
            let shares: Vec<String> = certificate.pieces.iter().map(fraction).collect();
            format!("the payoffs weighted {}, which are no less than the least,", shares.join(", "))
        }
        aim => objective_name(game, aim, minimises),
    };
    let slack = match listed {
        Some(0) => None,
        Some(_) => Some("the slack of each constraint, times its multiplier".to_owned()),
        None => Some(format!(
            "the slacks of the {} in the proof's file, times their multipliers",
            counted(certificate.incentives.len(), "deviation")
        )),
    };
    let (step, sum) = match (&claim.bound, slack) {
        (None, None) => return "No play that is left meets the constraints.".into(),
        (None, Some(slack)) => (format!("Add up {slack}."), "the sum"),
        (Some(_), None) => ("No incentive is needed.".into(), objective.trim_end_matches(',')),
        (Some(_), Some(slack)) if minimises => {
            (format!("From {objective} subtract {slack}."), "the result")
        }
        (Some(_), Some(slack)) => (format!("To {objective} add {slack}."), "the sum"),
    };
    let side = if minimises { "at least" } else { "at most" };
    let signed = |number: &Rational| fraction(&as_asked(minimises, number));
    let is_narrowed = !certificate.never_advised.is_empty() || !certificate.steps.is_empty();
    let lead = format!(
        "{step} Whatever {}is recommended, {sum} is",
        if is_narrowed { "else " } else { "" }
    );
    let ending = if claim.bound.is_none() { " So some constraint fails." } else { "" };
    // A proof of an impossibility does not say how far below 0 its sum stays. A short one is quick to work out.
    let highest = claim.bound.clone().or_else(|| {
        listed.filter(|&count| count <= FEW)?;
        claim_shows(game, question, claim, &Cancel::new()).ok()?
    });
    let Some(highest) = highest else { return format!("{lead} below 0 on average.{ending}") };
    let states = game.chosen_states();
    if certificate.pricing == Pricing::Clairvoyant || !(1..=STATES_SHOWN).contains(&states.len()) {
        return format!("{lead} {side} {} on average.{ending}", signed(&highest));
    }
    // The multipliers of the priors say how the bound falls to the states.
    let prices = &certificate.demands[certificate.demands.len().saturating_sub(states.len())..];
    let top = states
        .iter()
        .zip(prices)
        .fold(highest.clone(), |sum, (own, price)| sum + &own.prior * price);
    let possible = prices.iter().enumerate().filter(|(state, _)| !states[*state].prior.is_zero());
    let each = possible.map(|(state, price)| {
        format!("{} in the state {}", signed(&(&top - price)), clipped(&game.state_name(state), 60))
    });
    let each = each.collect::<Vec<_>>().join("; ");
    format!("{lead} {side} {each}. Weighted by the priors, that is {}.{ending}", signed(&highest))
}
