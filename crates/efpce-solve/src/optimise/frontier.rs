//! The payoffs that mediators can give two players.
//!
//! The payoffs of the EFCEs form a convex polygon, and so do those of the `limit` devices. Each is found
//! by maximising along the axes, then across every edge of the hull so far until none moves.

use efpce_game::{Aim, Concept, Conditions, Game, Guarantee, Question, Trembles};
use efpce_lp::Engine;
use efpce_num::Rational;

use super::optimiser::Optimiser;
use super::pursuit::Program;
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
    /// The trembles in the options; by default all are equal.
    pub trembles: Trembles,
    /// False if the search was cancelled, and the polygons are what it had by then.
    pub complete: bool,
}

/// The polygons of payoffs that EFCEs and `limit` devices reach in `game`, which has two players.
///
/// Of `options` it uses the trembles, the back end, the cancellation and the progress.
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
    let Options { trembles, backend, cancel, progress, .. } = options.clone();
    let (concept, conditions) = (Concept::Limit, Conditions::Obedience);
    let options =
        Options { concept, conditions, trembles, backend, cancel, progress, ..Options::default() };
    with_problem(game, &options, &Independent, |problem, engine| {
        let program = Program::new(problem, options.concept);
        let mut search = Optimiser::new(problem, &program, &options);
        search.find_start(engine, problem.budget)?;
        let mut efce = Survey { players, under: None, tried: Vec::new() };
        let mut limit = Survey { players, under: Some(&problem.trembles), tried: Vec::new() };
        let ended = efce.run(&mut search, engine).and_then(|()| limit.run(&mut search, engine));
        let (efce, limit) = (efce.polygon(&search), limit.polygon(&search));
        Ok(Frontier {
            players,
            efce,
            limit,
            trembles: problem.trembles.clone(),
            complete: finished(ended)?,
        })
    })
}

/// The search for one polygon.
struct Survey<'a> {
    players: [usize; 2],
    /// The trembles of the `limit` devices; `None` for the EFCEs.
    under: Option<&'a Trembles>,
    /// Each direction so far, with the highest value along it if that is proved.
    tried: Vec<(Point, Option<Rational>)>,
}

impl Survey<'_> {
    fn corners(&self, search: &Optimiser) -> Vec<Point> {
        let kind = if self.under.is_some() { Guarantee::Limit } else { Guarantee::Efce };
        let payoffs = search.standings.earning(kind).filter_map(|device| device.payoffs.as_ref());
        hull(payoffs.map(|payoffs| self.players.map(|player| payoffs[player].clone())).collect())
    }

    fn run(&mut self, search: &mut Optimiser, engine: &mut Engine) -> Result<(), SolveError> {
        while self.tried.iter().filter(|(_, best)| best.is_none()).count() < 2 * TRIES {
            let is_new = |new: &Point| self.tried.iter().all(|(old, _)| old != new);
            let Some(direction) = directions(&self.corners(search)).find(is_new) else { break };
            let mut weights = vec![Rational::ZERO; search.problem.game.players().len()];
            for (&player, weight) in self.players.iter().zip(&direction) {
                weights[player] = weight.clone();
            }
            search.aim(Question::new(Aim::Maximize(weights)))?;
            if self.under.is_some() { search.limit(engine) } else { search.steady(engine) }?;
            self.tried.push((direction, search.standings.optimum(self.under)));
        }
        Ok(())
    }

    fn polygon(&self, search: &Optimiser) -> Polygon {
        let points = self.corners(search);
        let supports = |direction: &Point, point: &Point| {
            let value = &direction[0] * &point[0] + &direction[1] * &point[1];
            self.tried.contains(&(direction.clone(), Some(value)))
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
