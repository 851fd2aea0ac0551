//! The payoffs that mediators can give two players.
//!
//! The payoffs of the EFCEs form a convex polygon, and so do those of the `limit` devices. The EFPCEs' need not be
//! convex, so their hull is taken. Each is found by maximising along the axes, then across every edge of the hull so far until none moves.

use efpce_game::{Aim, Concept, Conditions, Game, Guarantee, Informed, Question, Trembles};
use efpce_lp::Engine;
use efpce_num::{Rational, dot};

use super::optimiser::Optimiser;
use super::relaxation::Program;
use crate::pose::budget::TRIES;
use crate::pose::error::{SolveError, finished};
use crate::pose::judge::Independent;
use crate::pose::options::Options;
use crate::pose::with_problem;

type Point = [Rational; 2];

/// A corner of a [`Polygon`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Corner {
    /// The two players' payoffs under a device that was verified.
    pub payoffs: [Rational; 2],
    /// Whether this is proved to be a corner of the whole set. If not, the set may reach further.
    pub proved: bool,
}

/// The payoffs that devices of one kind were found to reach.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Polygon {
    /// Anticlockwise, from the least payoff of the first player. A segment has two, a point one.
    pub corners: Vec<Corner>,
    /// Whether no device of this kind pays anything outside.
    pub proved: bool,
}

/// What mediators can give two players.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frontier {
    /// The two players, in the order of the payoffs.
    pub players: [usize; 2],
    /// The payoffs of the EFCEs.
    pub efce: Polygon,
    /// The payoffs of the `limit` devices under `trembles`. Other trembles may allow other payoffs.
    pub limit: Polygon,
    /// The convex hull of the payoffs of the EFPCEs, to within a millionth of the payoffs' range. A point between
    /// its corners need not be reached.
    pub efpce: Polygon,
    /// The trembles in the options; by default all are equal.
    pub trembles: Trembles,
    /// False if the search was cancelled, and the polygons are what it had by then.
    pub complete: bool,
    /// Whether the mediators see the state.
    pub informed: bool,
}

/// The polygons of payoffs that EFCEs, `limit` devices and EFPCEs reach in `game`, which has two players.
///
/// Of `options` it uses `informed`, the trembles, the back end, the cancellation and the progress.
pub fn frontier(game: &Game, options: &Options) -> Result<Frontier, SolveError> {
    let players = game.players().len();
    if players != 2 {
        let fault = match players {
            0 | 1 => format!("a frontier needs two players, but the game has {players}"),
            _ => format!(
                "`players` must pick the two players of a frontier, but the game has {players}"
            ),
        };
        return Err(SolveError::Usage(fault));
    }
    frontier_between(game, [0, 1], options)
}

/// The same for two `players` of any game, whatever the others get.
pub fn frontier_between(
    game: &Game,
    players: [usize; 2],
    options: &Options,
) -> Result<Frontier, SolveError> {
    let count = game.players().len();
    if players[0] == players[1] || players.iter().any(|&player| player >= count) {
        return Err(SolveError::Usage(format!(
            "`players` must be two different ones of the game's {count}"
        )));
    }
    let Options { informed, trembles, backend, cancel, progress, .. } = options.clone();
    let (concept, conditions) = (Concept::Limit, Conditions::Obedience);
    let options = Options {
        concept,
        conditions,
        informed,
        trembles,
        backend,
        cancel,
        progress,
        ..Options::default()
    };
    with_problem(game, &options, &Independent, |problem, engine| {
        let program = Program::new(problem, options.concept);
        let mut search = Optimiser::new(problem, &program, &options);
        search.find_start(engine, problem.budget)?;
        // A quarter of the leeway is for each search, and half for the corners that are left out.
        let leeway = game.payoff_range() / Rational::from(1_000_000);
        let tolerance = Some(&leeway / Rational::from(4)).filter(Rational::is_positive);
        let narrower = Options { concept: Concept::Efpce, tolerance, ..options.clone() };
        let mut narrower = Optimiser::new(problem, &program, &narrower);
        let survey = |kind, leeway| Survey { players, kind, leeway, tried: Vec::new() };
        let [mut efce, mut limit] =
            [Guarantee::Efce, Guarantee::Limit].map(|kind| survey(kind, Rational::ZERO));
        let mut efpce = survey(Guarantee::Perfect, leeway);
        let ended = efce.run(&mut search, engine).and_then(|()| limit.run(&mut search, engine));
        let ended = ended.and_then(|()| efpce.run(&mut narrower, engine));
        let (efce, limit, efpce) =
            (efce.polygon(&search), limit.polygon(&search), efpce.polygon(&narrower));
        Ok(Frontier {
            players,
            efce,
            limit,
            efpce,
            trembles: problem.trembles.clone(),
            complete: finished(ended)?,
            informed,
        })
    })
}

/// The search for one polygon.
struct Survey {
    players: [usize; 2],
    /// What the devices earn: `efce`, `limit` under the problem's trembles, or `perfect`.
    kind: Guarantee,
    /// How far short of a bound a corner may stay, as the best `perfect` value need not be attained.
    leeway: Rational,
    /// Each direction so far, with a bound along it if some device reaches that.
    tried: Vec<(Point, Option<Rational>)>,
}

impl Survey {
    fn corners(&self, search: &Optimiser) -> Vec<Point> {
        let payoffs =
            search.standings.earning(self.kind).filter_map(|device| device.payoffs.as_ref());
        let mut corners = hull(
            payoffs.map(|payoffs| self.players.map(|player| payoffs[player].clone())).collect(),
        );
        while let Some(at) = (0..corners.len())
            .find(|&at| is_flat(&corners, at, &(&self.leeway / Rational::from(2))))
        {
            corners.remove(at);
        }
        corners
    }

    fn run(&mut self, search: &mut Optimiser, engine: &mut Engine) -> Result<(), SolveError> {
        while self.tried.iter().filter(|(_, best)| best.is_none()).count() < 2 * TRIES {
            let is_new = |new: &Point| self.tried.iter().all(|(old, _)| old != new);
            let Some(direction) = directions(&self.corners(search)).find(is_new) else { break };
            let mut weights = vec![Rational::ZERO; search.problem.game.real_players()];
            for (&player, weight) in self.players.iter().zip(&direction) {
                weights[player] = weight.clone();
            }
            search.aim(Question::new(Aim::Maximize(weights)))?;
            let reached = match self.kind {
                Guarantee::Efce => {
                    search.steady(engine).map(|()| search.standings.optimum(None))?
                }
                Guarantee::Limit => search
                    .limit(engine)
                    .map(|()| search.standings.optimum(Some(&search.problem.trembles)))?,
                _ => {
                    search.perfect(engine)?;
                    search
                        .standings
                        .is_near(None)
                        .then(|| search.standings.ceiling(self.kind, None))
                }
            };
            self.tried.push((direction, reached));
        }
        Ok(())
    }

    fn polygon(&self, search: &Optimiser) -> Polygon {
        let points = self.corners(search);
        let supports = |direction: &Point, point: &Point| {
            let value = &direction[0] * &point[0] + &direction[1] * &point[1] + &self.leeway;
            self.tried.iter().any(|(own, bound)| {
                own == direction && bound.as_ref().is_some_and(|bound| *bound <= value)
            })
        };
        let proved =
            directions(&points).all(|direction| points.iter().any(|at| supports(&direction, at)));
        // A point of the set that is best in two independent directions is one of its corners.
        let corner = |payoffs: &Point| {
            let directions = self.tried.iter().map(|(direction, _)| direction);
            let best: Vec<&Point> = directions.filter(|along| supports(along, payoffs)).collect();
            let proved = best.iter().any(|other| !cross(best[0], other).is_zero());
            Corner { payoffs: payoffs.clone(), proved }
        };
        Polygon { corners: points.iter().map(corner).collect(), proved }
    }
}

/// Whether the corner `at` is no further than `leeway` from the segment between its neighbours.
fn is_flat(corners: &[Point], at: usize, leeway: &Rational) -> bool {
    let (count, corner) = (corners.len(), &corners[at]);
    let (before, after) = (&corners[(at + count - 1) % count], &corners[(at + 1) % count]);
    let (chord, offset) = (step(before, after), step(before, corner));
    let length = dot(&chord, &chord);
    let share = if length.is_zero() {
        length
    } else {
        (dot(&offset, &chord) / length).clamp(Rational::ZERO, Rational::ONE)
    };
    count > 1
        && (0..2).map(|side| (&offset[side] - &share * &chord[side]).abs()).sum::<Rational>()
            <= *leeway
}

fn cross(a: &Point, b: &Point) -> Rational {
    &a[0] * &b[1] - &a[1] * &b[0]
}

fn step(from: &Point, to: &Point) -> Point {
    [&to[0] - &from[0], &to[1] - &from[1]]
}

/// The four axes, then the outward normal of each edge, scaled so that the larger weight is ±1.
fn directions(corners: &[Point]) -> impl Iterator<Item = Point> + use<> {
    let axes = [[1, 0], [0, 1], [-1, 0], [0, -1]].map(|axis| axis.map(Rational::from));
    let normal = |(from, to): (&Point, &Point)| {
        let [across, up] = step(from, to);
        let scale = across.abs().max(up.abs());
        (!scale.is_zero()).then(|| [up / &scale, -across / &scale])
    };
    let edges = corners.iter().zip(corners.iter().cycle().skip(1));
    axes.into_iter().chain(edges.filter_map(normal).collect::<Vec<_>>())
}

/// The corners of the convex hull of `points`, anticlockwise, by Andrew's monotone chain.
fn hull(mut points: Vec<Point>) -> Vec<Point> {
    points.sort();
    points.dedup();
    if points.len() < 3 {
        return points;
    }
    let chain = |points: &mut dyn Iterator<Item = &Point>| {
        let mut chain: Vec<Point> = Vec::new();
        for point in points {
            while let [.., before, last] = &chain[..]
                && !cross(&step(before, last), &step(last, point)).is_positive()
            {
                chain.pop();
            }
            chain.push(point.clone());
        }
        chain.pop();
        chain
    };
    [chain(&mut points.iter()), chain(&mut points.iter().rev())].concat()
}
