//! Follows an equilibrium of the perturbed game as ε falls, until the order of each action can be read.
//!
//! Every action is played with at least ε. Those played more are **listed**, and have equal values. The point
//! is log β for the listed actions of infosets that list several, and log ε. It moves along a curve, by
//! predictor and corrector. Where a listed action falls to ε, or another becomes as good, the list changes;
//! ε may rise for a while after that. So supports that were misread, or that hold only for larger ε, are mended.

use efpce_game::regular::{Equation, Unknown};
use efpce_game::{Component, Game, Lottery, Trembles};
use efpce_incentives::{PerturbedGame, SequenceForm};
use efpce_num::{Cancel, Cancelled, Dual, Jacobian, Poly, Rational, Real, Rough, Scalar, Wide};

use super::{Draft, history};

/// Long enough to see a gap of the third order where the path ends, and exact about ties.
type Number = Dual<Wide<6>>;

/// The path ends at the first of these ε at which all orders are near fractions.
const ENDS: [f64; 2] = [1e-16, 1e-32];
/// The largest denominator of the orders.
const FINEST_ORDER: usize = 12;
/// The longest and the shortest step, in the largest change of a logarithm.
const STRIDES: [f64; 2] = [8.0, 1e-7];
/// The most corrections of one point, and the steps allowed for each action that is listed at first.
const CORRECTIONS: usize = 7;
/// A path is lost if ε does not fall by a factor of e within so many steps for each probability that moves.
const STEPS_PER_ACTION: usize = 4;

struct Path<'a> {
    steady: PerturbedGame<'a, Number>,
    listed: Vec<bool>,
    /// The fixed probability of each action that ties with a listed one whatever is played.
    held: Vec<Option<Rational>>,
    cancel: &'a Cancel,
}

/// A point, with all that is known there. Lists are by sequence, and the place after those is log ε's.
struct Point {
    logs: Vec<f64>,
    /// The places that move, and the equations that keep them on the curve.
    moving: Vec<usize>,
    rows: Vec<Number>,
    /// Those of the equations that tie two listed actions, with the lead of the first.
    ties: Vec<([usize; 2], Number)>,
    /// What each action has to spare: log β − log ε if it is listed, else what it loses.
    slacks: Vec<Number>,
}

/// A draft from `probs`, by sequence, which are near an equilibrium of the game in which every action trembles by
/// `epsilon`. `listed` is the support, as far as it can be seen. `None` if the path is lost.
pub fn follow(
    form: &SequenceForm,
    epsilon: f64,
    probs: &[f64],
    listed: &[bool],
    cancel: &Cancel,
) -> Result<Option<Draft>, Cancelled> {
    let (steady, held) = (PerturbedGame::steady(form), vec![None; probs.len()]);
    let mut path = Path { steady, listed: listed.to_vec(), held, cancel };
    let played = |(s, p): (usize, &f64)| {
        let actions = form.game().infosets()[form.game().sequence(s).0].actions().len();
        (epsilon + (1.0 - actions as f64 * epsilon) * p).ln()
    };
    let logs = probs.iter().enumerate().map(played).chain([epsilon.ln()]).collect();
    let found = path.start(logs).and_then(|point| path.descend(point));
    cancel.check()?;
    Ok(found)
}

fn number(value: f64) -> Wide<6> {
    Wide::from_rational(&Rational::from_f64(value).unwrap_or_default())
}

/// A row that is `value` here, and changes with the logarithms by these `slopes`.
fn linear(value: f64, slopes: impl IntoIterator<Item = (usize, f64)>) -> Number {
    Dual {
        value: number(value),
        slopes: slopes.into_iter().map(|(at, x)| (at, number(x))).collect(),
    }
}

impl Path<'_> {
    fn game(&self) -> &Game {
        self.steady.game()
    }

    fn at(&self, mut logs: Vec<f64>) -> Point {
        let (game, end) = (self.game(), self.listed.len());
        let exponential = |at: usize, log: f64| linear(log.exp(), [(at, log.exp())]);
        let (mut played, mut moving) = (vec![exponential(end, logs[end]); end], Vec::new());
        let (mut rows, mut firsts) = (Vec::new(), Vec::new());
        for set in game.infosets() {
            let listed: Vec<usize> = set.sequences().filter(|&s| self.listed[s]).collect();
            let first =
                listed.iter().copied().max_by(|a, b| logs[*a].total_cmp(&logs[*b])).unwrap_or(0);
            let room = Number::one().minus(&Number::total(&played[set.sequences()]));
            for s in set.sequences() {
                match &self.held[s] {
                    Some(probability) => {
                        played[s].add_product(&room, &Number::from_rational(probability))
                    }
                    None if self.listed[s] && listed.len() > 1 => {
                        played[s] = exponential(s, logs[s])
                    }
                    None => {}
                }
            }
            let missing = Number::one().minus(&Number::total(&played[set.sequences()]));
            // The sum is made exactly 1, so that ties stay exact.
            played[first].accumulate(&missing);
            if listed.len() > 1 {
                moving.extend(&listed);
                rows.push(missing);
            }
            for s in set.sequences().filter(|&s| !self.listed[s] || listed.len() == 1) {
                logs[s] = played[s].value.rough().to_f64().ln();
            }
            firsts.push(first);
        }
        let (q, mut slacks, mut ties) = (self.steady.evaluate(played).q, Vec::new(), Vec::new());
        for s in 0..end {
            let first = firsts[game.sequence(s).0];
            let loss = q[first].minus(&q[s]);
            if self.listed[s] {
                ties.extend((s != first).then_some(([first, s], loss)));
                slacks.push(linear(logs[s] - logs[end], [(s, 1.0), (end, -1.0)]));
            } else {
                slacks.push(loss);
            }
        }
        moving.push(end);
        rows.extend(ties.iter().map(|(_, lead)| lead.clone()));
        Point { logs, moving, rows, ties, slacks }
    }

    /// The change of the logarithms that changes the rows at `point`, and one more, by `changes`.
    fn solve(
        &self,
        point: &Point,
        more: &Number,
        changes: impl Fn(&Number) -> Rough,
    ) -> Option<Vec<f64>> {
        let rows: Vec<Number> = point.rows.iter().chain([more]).cloned().collect();
        let steps =
            Jacobian::new(&rows, &point.moving, self.cancel).ok()?.solve(rows.iter().map(changes));
        let mut all = vec![0.0; point.logs.len()];
        point.moving.iter().zip(steps).for_each(|(&at, step)| all[at] = step.to_f64());
        all.iter().all(|step| step.is_finite()).then_some(all)
    }

    /// The point of the curve near `logs` at which one more row is 0. No correction may exceed `reach`.
    fn correct(
        &self,
        mut logs: Vec<f64>,
        more: impl Fn(&Point) -> Number,
        reach: f64,
    ) -> Option<Point> {
        for _ in 0..CORRECTIONS {
            let point = self.at(logs);
            let steps = self.solve(&point, &more(&point), |row| row.value.rough())?;
            match largest(&steps) {
                size if size < 1e-10 => return Some(point),
                size if size > reach || self.cancel.is_cancelled() => return None,
                _ => logs = shifted(&point.logs, &steps, -1.0),
            }
        }
        None
    }

    /// The direction of the curve in which `guide` grows, with a largest entry of 1.
    fn tangent(&self, point: &Point, guide: &Number) -> Option<Vec<f64>> {
        let guide = Dual { value: Wide::one(), ..guide.clone() };
        let still = |row: &Number| Dual { value: Wide::zero(), ..row.clone() };
        let rows = point.rows.iter().map(still).collect();
        let point = Point {
            logs: point.logs.clone(),
            moving: point.moving.clone(),
            rows,
            ties: Vec::new(),
            slacks: Vec::new(),
        };
        let tangent = self.solve(&point, &guide, |row| row.value.rough())?;
        let size = largest(&tangent);
        Some(tangent.iter().map(|entry| entry / size).collect())
    }

    /// The actions whose slack is negative.
    fn violated(point: &Point) -> Vec<usize> {
        (0..point.slacks.len()).filter(|&s| point.slacks[s].is_negative()).collect()
    }

    /// A point of the curve with the ε of `logs`, after mending the list.
    fn start(&mut self, mut logs: Vec<f64>) -> Option<Point> {
        let (game, end) = (self.steady.game(), self.listed.len());
        // A tie whatever is played gives no equation, so its probability is held.
        for set in game.infosets() {
            let mut listed = set.sequences().filter(|&s| self.listed[s]).collect::<Vec<_>>();
            listed.sort_by(|a, b| logs[*b].total_cmp(&logs[*a]));
            listed
                .into_iter()
                .skip(1)
                .for_each(|s| self.held[s] = Rational::from_f64(logs[s].exp()));
        }
        let wide = self.listed.clone();
        (0..end).for_each(|s| self.listed[s] &= self.held[s].is_none());
        let slacks = self.at(logs.clone()).slacks;
        for s in (0..end).filter(|&s| wide[s]) {
            self.held[s] =
                self.held[s].take().filter(|_| slacks[s].is_zero()).map(|p| p.nearest(100));
            self.listed[s] = self.held[s].is_none();
        }
        // Floats take a gap of a high order for a tie. No small move closes it, so the worse action goes.
        let point = self.at(logs);
        for (pair, loss) in &point.ties {
            let slopes = loss.slopes.iter().filter(|(at, _)| *at != end);
            let size = |number: &Wide<6>| number.rough().abs().to_f64();
            if size(&loss.value) > 0.01 * slopes.map(|(_, slope)| size(slope)).sum::<f64>() {
                let worse = pair[usize::from(loss.is_positive())];
                if self.listed[worse] {
                    self.pivot(worse)?;
                }
            }
        }
        logs = point.logs;
        for _ in 0..CORRECTIONS {
            let point = self.correct(logs, |_| linear(0.0, [(end, 1.0)]), STRIDES[0])?;
            let violated = Self::violated(&point);

            if violated.is_empty() {
                return Some(point);
            }
            violated.into_iter().try_for_each(|s| self.pivot(s))?;
            logs = point.logs;
        }
        None
    }

    /// Lists `sequence`, or takes it off the list unless it is the last there.
    fn pivot(&mut self, sequence: usize) -> Option<()> {
        self.listed[sequence] ^= true;
        let own = self.game().infosets()[self.game().sequence(sequence).0].sequences();
        self.listed[own].contains(&true).then_some(())
    }

    fn descend(&mut self, mut point: Point) -> Option<Draft> {
        let (end, highest) = (self.listed.len(), point.logs[self.listed.len()] + 4.0);
        let mut tangent = self.tangent(&point, &linear(0.0, [(end, -1.0)]))?;
        let (mut stride, mut fresh) = (1.0, None);
        let (mut steps_left, mut lowest) = (0, f64::INFINITY);
        loop {
            let log = point.logs[end];
            if log < lowest - 1.0 {
                (steps_left, lowest) = (STEPS_PER_ACTION * (point.moving.len() + 10), log);
            }
            if log < ENDS[0].ln()
                && let Some(draft) = self.read(&point, &tangent)
            {
                return Some(draft);
            } else if steps_left == 0 || stride < STRIDES[1] || log < ENDS[1].ln() || log > highest
            {
                break;
            }
            let along = linear(0.0, point.moving.iter().map(|&at| (at, tangent[at])));
            let predicted = shifted(&point.logs, &tangent, stride);
            let next = self.correct(predicted, |_| along.clone(), (stride / 2.0).min(1.0));

            (stride, steps_left) = (stride / 2.0, steps_left - 1);
            let Some(next) = next else { continue };
            match Self::violated(&next)[..] {
                [] => {
                    tangent = self.tangent(&next, &along)?;
                    (point, stride, fresh) = (next, (4.0 * stride).min(STRIDES[0]), None);
                }
                // Go back to where its slack is 0, and on with the other list, in which its new slack grows.
                [only] if fresh != Some(only) => {
                    let event = self.correct(next.logs, |at| at.slacks[only].clone(), 2.0 * stride);
                    let is_first = |event: &Point| {
                        let ahead = event.logs.iter().zip(&point.logs).zip(&tangent);
                        ahead.map(|((to, from), way)| (to - from) * way).sum::<f64>() >= 0.0
                            && Self::violated(event).iter().all(|&s| s == only)
                    };
                    if let Some(event) = event.filter(is_first) {
                        self.pivot(only)?;
                        (point, fresh) = (self.at(event.logs), Some(only));
                        tangent = self.tangent(&point, &point.slacks[only])?;
                    }
                }
                _ => {}
            }
        }
        tracing::debug!(epsilon = point.logs[end].exp(), stride, "the path was lost");
        None
    }

    /// The draft of a path that goes straight on from `point`, if its orders are near fractions.
    fn read(&self, point: &Point, tangent: &[f64]) -> Option<Draft> {
        let (game, end) = (self.game(), self.listed.len());
        let orders = |finest: usize| -> Option<Vec<usize>> {
            let whole = |way: &f64| {
                let order = way / tangent[end] * finest as f64;
                ((order - order.round()).abs() < 0.01 && order > -0.5)
                    .then_some(order.round() as usize)
            };
            tangent.iter().map(whole).collect()
        };
        let orders = (1..=FINEST_ORDER).find_map(orders).filter(|_| tangent[end] < 0.0)?;
        let mut trembles = Trembles::uniform(Poly::monomial(Rational::ONE, orders[end]));
        let (mut advice, mut unknowns, mut pairs) = (Vec::new(), Vec::new(), Vec::new());
        for (infoset, set) in game.infosets().iter().enumerate() {
            let listed = || set.sequences().filter(|&s| self.listed[s]);
            let first = listed().max_by(|a, b| point.logs[*a].total_cmp(&point.logs[*b]))?;
            let mut probs: Vec<_> =
                set.sequences().map(|s| self.held[s].clone().unwrap_or_default()).collect();
            for sequence in listed().filter(|&s| s != first) {
                let (order, action) = (orders[sequence], sequence - set.sequences().start);
                let log =
                    point.logs[sequence] - point.logs[end] * order as f64 / orders[end] as f64;
                let value = Rational::from_f64(log.exp())?;
                if order > 0 {
                    trembles.set(infoset, action, Poly::monomial(value, order));
                } else {
                    probs[action] = value;
                }
                unknowns.push(Unknown { sequence, is_tremble: order > 0, is_enclosed: false });
                pairs.push((first, sequence));
            }
            probs[first - set.sequences().start] = Rational::ONE - probs.iter().sum::<Rational>();
            advice.push(Lottery::new(probs));
        }
        let component = Component::new(Rational::ONE, advice);
        let equation = |(first, other)| Equation { heard: history(game, &component, first), other };
        let equations = pairs.into_iter().map(equation).collect();
        Some(Draft {
            components: vec![component],
            trembles,
            unknowns,
            equations,
            trembling: self.steady.form.trembling(),
        })
    }
}

fn largest(vector: &[f64]) -> f64 {
    vector.iter().map(|entry| entry.abs()).fold(0.0, f64::max)
}

fn shifted(logs: &[f64], direction: &[f64], length: f64) -> Vec<f64> {
    logs.iter().zip(direction).map(|(log, way)| log + length * way).collect()
}
