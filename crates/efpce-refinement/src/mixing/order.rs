//! Orders the equations into linear blocks.
//!
//! Structure alone misleads where payoffs tie, so every question is put to the numbers, at two
//! arbitrary points. Each round takes all equations that are now linear, and keeps the unknowns that
//! have the same value in all their solutions. When none has, unknowns that are free get the probabilities that
//! the caller wishes. The order that is found at one tiny ε is then replayed at any other.

use std::collections::BTreeSet;

use efpce_num::{Cancel, Field, LuError, Random, Rational, Scalar};

use super::equations::Equations;
use super::flaw::{Fine, Flaw};
use super::point::{Known, Line, Linear, Point, factor};

enum Step {
    /// Solve `lines` for the `moving` unknowns, and keep the values of those `found`.
    Block { lines: Vec<Line>, moving: Vec<usize>, found: Vec<usize> },
    /// Advise the actions of these unknowns with these probabilities.
    Wish(Vec<(usize, Rational)>),
    /// The same for an unknown that is not free.
    Guess((usize, Rational)),
}

/// The steps that solve some equations.
pub(super) struct Order {
    steps: Vec<Step>,
    /// The proportions of the point from which each block is solved.
    shares: Vec<i64>,
}

impl Order {
    /// The order, and each unknown's β. `wishes` has the probabilities to advise each sequence with, if free.
    pub(super) fn find(
        equations: &Equations<Fine>,
        wishes: &[Rational],
        cancel: &Cancel,
    ) -> Result<(Self, Vec<Fine>), Flaw> {
        let (unknowns, mut random) = (&equations.shape.unknowns, Random::new(0x0dd5));
        let mut draw = || unknowns.iter().map(|_| 1 + random.below(1 << 30) as i64).collect();
        let (mut order, others): (_, Vec<i64>) =
            (Self { steps: Vec::new(), shares: draw() }, draw());
        match order.extend(equations, wishes, &others, cancel) {
            Ok(probs) => Ok((order, probs)),
            // What goes wrong after a guess says nothing of the supports.
            Err(flaw) if flaw != Flaw::Cancelled && order.has_guessed() => Err(Flaw::Unsolved),
            Err(flaw) => Err(flaw),
        }
    }

    fn has_guessed(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Guess(_)))
    }

    /// Adds steps until all unknowns are found. `others` are the shares of a second point.
    fn extend(
        &mut self,
        equations: &Equations<Fine>,
        wishes: &[Rational],
        others: &[i64],
        cancel: &Cancel,
    ) -> Result<Vec<Fine>, Flaw> {
        let mut known: Known<Fine> = vec![None; equations.shape.unknowns.len()];
        let mut pending: Vec<usize> = (0..equations.shape.equations.len()).collect();
        loop {
            cancel.check()?;
            let [here, there] = [&self.shares, others].map(|at| Point::new(equations, &known, at));
            pending.retain(|&equation| !equations.value(equation, |at| &here.plan[at]).is_zero());
            let lines = linear_lines(&here, &there, &pending)?;
            if known.iter().all(Option::is_some) {
                return Ok(here.probs);
            }
            let step = match block(&here, &there, lines, cancel)? {
                Some(step) => step,
                None => wish(&here, &pending, wishes, cancel)?,
            };
            step.take(equations, &mut known, &self.shares, cancel).ok_or(Flaw::Unsolved)?;
            self.steps.push(step);
            check_room(equations, &known)?;
        }
    }

    /// Each unknown's β by the same equations in other numbers; `None` if that divides by 0.
    pub(super) fn solve<F: Field>(
        &self,
        equations: &Equations<F>,
        cancel: &Cancel,
    ) -> Option<Vec<F>> {
        let mut known: Known<F> = vec![None; equations.shape.unknowns.len()];
        for step in &self.steps {
            step.take(equations, &mut known, &self.shares, cancel)?;
        }
        known.into_iter().collect()
    }
}

impl Step {
    fn take<F: Field>(
        &self,
        equations: &Equations<F>,
        known: &mut Known<F>,
        shares: &[i64],
        cancel: &Cancel,
    ) -> Option<()> {
        match self {
            Self::Block { lines, moving, found } => {
                let point = Point::new(equations, known, shares);
                let lines: Vec<_> = lines.iter().map(|&line| point.linear(line)).collect();
                let steps = point.solve(&lines, moving, cancel).ok()?;
                for &unknown in found {
                    known[unknown] = Some(point.moved(unknown, &steps)?);
                }
            }
            Self::Wish(wishes) => grant(equations, known, wishes),
            Self::Guess(wish) => grant(equations, known, std::slice::from_ref(wish)),
        }
        Some(())
    }
}

/// β = η + (1 − η(I)) · ρ for each unknown with its wished ρ.
fn grant<F: Field>(equations: &Equations<F>, known: &mut Known<F>, wishes: &[(usize, Rational)]) {
    for (unknown, probs) in wishes {
        let room = &equations.room[equations.shape.unknowns[*unknown].1];
        let advised = room.times(&F::from_rational(probs));
        known[*unknown] = Some(equations.least[*unknown].plus(&advised));
    }
}

/// Checks that the values found so far leave every action its tremble.
fn check_room(equations: &Equations<Fine>, known: &Known<Fine>) -> Result<(), Flaw> {
    let mut negative = Vec::new();
    for (group, room) in equations.shape.groups.iter().zip(&equations.room) {
        let (mut left, mut open) = (*room, Vec::new());
        for unknown in group.unknowns.clone() {
            let sequence = equations.shape.unknowns[unknown].0;
            match known[unknown].map(|probs| probs.minus(&equations.least[unknown])) {
                Some(advised) if advised.is_negative() => negative.push(sequence),
                Some(advised) => left = left.minus(&advised),
                None => open.push(sequence),
            }
        }
        if left.is_negative() {
            negative.extend(open);
        }
    }
    if negative.is_empty() { Ok(()) } else { Err(Flaw::Negative(negative)) }
}

/// Those of the `pending` equations that are linear, or are so but for a factor that is never 0.
fn linear_lines(
    here: &Point<Fine>,
    there: &Point<Fine>,
    pending: &[usize],
) -> Result<Vec<Line>, Flaw> {
    let (equations, shape) = (here.equations, &here.equations.shape);
    let players: BTreeSet<usize> = shape.groups.iter().map(|group| group.player).collect();
    let steps = here.steps_to(there);
    let (mut lines, mut worse) = (Vec::new(), Vec::new());
    for &equation in pending {
        let mixed = |own: &Point<Fine>, player: usize, others: &Point<Fine>| {
            let plan = |at: usize| if shape.group_of(at).player == player { own } else { others };
            equations.value(equation, |at| &plan(at).plan[at])
        };
        let (joint, far) =
            (here.linear(Line::Indifference(equation, None)), mixed(there, 0, there));
        let near = joint.constant;
        let mut candidates = Vec::new();
        // Whether the equation is linear, or a product of factors that are.
        let mut is_understood = true;
        if joint.at(&steps).minus(&far).is_zero() {
            candidates.push(Line::Indifference(equation, None));
        } else {
            for &player in &players {
                // f = g(player) · h(others) just if f(a,c) · f(b,d) = f(b,c) · f(a,d).
                let moved = mixed(there, player, here);
                if moved.minus(&near).is_zero() {
                    continue;
                } else if near
                    .times(&far)
                    .minus(&moved.times(&mixed(here, player, there)))
                    .is_zero()
                {
                    candidates.push(Line::Indifference(equation, Some(player)));
                } else {
                    is_understood = false;
                }
            }
        }
        match candidates.into_iter().find(|&line| here.has_root(&here.linear(line))) {
            Some(line) => lines.push(line),
            None if is_understood => {
                let compared = &shape.equations[equation];
                worse.push(if near.is_positive() { compared.other } else { compared.first });
            }
            None => {}
        }
    }
    if worse.is_empty() { Ok(lines) } else { Err(Flaw::Worse(worse)) }
}

/// The positions of the `lines` and of the `unknowns` without which the system is square and regular.
fn surplus(
    lines: &[Linear<Fine>],
    unknowns: &[usize],
    cancel: &Cancel,
) -> Result<[Vec<usize>; 2], Flaw> {
    match factor(lines, unknowns, cancel) {
        Ok(_) => Ok([Vec::new(), Vec::new()]),
        Err(LuError::Singular { rows, columns }) => Ok([rows, columns]),
        Err(LuError::Cancelled) => Err(Flaw::Cancelled),
    }
}

fn without<T: Copy>(all: &[T], positions: &[usize]) -> Vec<T> {
    (0..all.len()).filter(|at| !positions.contains(at)).map(|at| all[at]).collect()
}

/// The step that finds the unknowns which the linear `lines` determine, if they determine any.
fn block(
    here: &Point<Fine>,
    there: &Point<Fine>,
    mut all: Vec<Line>,
    cancel: &Cancel,
) -> Result<Option<Step>, Flaw> {
    let shape = &here.equations.shape;
    // The groups that these lines mention, those above them, and those with one unknown left.
    let mut is_used: Vec<bool> =
        (0..shape.groups.len()).map(|g| here.open_in(g).count() == 1).collect();
    for &line in &all {
        for unknown in here.linear(line).coefficients.into_keys() {
            is_used[shape.unknowns[unknown].1] = true;
        }
    }
    for group in (0..shape.groups.len()).rev() {
        if let Some(above) = here.anchor_above(group).filter(|_| is_used[group]) {
            is_used[shape.unknowns[above].1] = true;
        }
    }
    let groups = || (0..shape.groups.len()).filter(|&group| is_used[group]);
    let open: Vec<usize> = groups().flat_map(|group| here.open_in(group)).collect();
    all.extend(groups().map(Line::Flow));

    let linear = |point: &Point<Fine>, lines: &[Line]| -> Vec<_> {
        lines.iter().map(|&line| point.linear(line)).collect()
    };
    let system = linear(here, &all);
    let [dependent, free] = surplus(&system, &open, cancel)?;
    let (lines, moving) = (without(&all, &dependent), without(&open, &free));
    let solve = |point| Point::solve(point, &linear(point, &lines), &moving, cancel);
    let (Ok(first), Ok(second)) = (solve(here), solve(there)) else { return Err(Flaw::Unsolved) };
    if let Some(&row) = dependent.iter().find(|&&row| !system[row].at(&first).is_zero()) {
        return Err(match all[row] {
            Line::Indifference(equation, _) => {
                let compared = &shape.equations[equation];
                let is_first_better = system[row].at(&first).is_positive();
                Flaw::Worse(vec![if is_first_better { compared.other } else { compared.first }])
            }
            Line::Flow(_) => Flaw::Unsolved,
        });
    }
    let mut found = Vec::new();
    for unknown in open {
        match here.moved(unknown, &first).zip(there.moved(unknown, &second)) {
            Some((one, other)) if one.minus(&other).is_zero() => found.push(unknown),
            _ => {}
        }
    }
    Ok((!found.is_empty()).then_some(Step::Block { lines, moving, found }))
}

/// The step that gives the free unknowns their wished probabilities. If none is free the equations are not
/// linear, but may have a short solution all the same: the unknown with the shortest wish is tried.
fn wish(
    here: &Point<Fine>,
    pending: &[usize],
    wishes: &[Rational],
    cancel: &Cancel,
) -> Result<Step, Flaw> {
    let shape = &here.equations.shape;
    let open: Vec<usize> = (0..shape.unknowns.len()).filter(|&at| here.is_open(at)).collect();
    // The derivatives by log β: a change of probabilities scales the plans of all unknowns below too.
    let mut jacobian = Vec::new();
    for &equation in pending {
        let mut row = here.linear(Line::Indifference(equation, None));
        for &unknown in open.iter().rev() {
            if let Some(above) = here.anchor_above(shape.unknowns[unknown].1)
                && let Some(&below) = row.coefficients.get(&unknown)
            {
                row.coefficients.entry(above).or_insert_with(Fine::zero).accumulate(&below);
            }
        }
        jacobian.push(row);
    }
    for group in 0..shape.groups.len() {
        let coefficients = here.open_in(group).map(|at| (at, here.probs[at])).collect();
        jacobian.push(Linear { coefficients, constant: Fine::zero() });
    }
    let wished = |unknown: usize| (unknown, wishes[shape.unknowns[unknown].0].clone());
    let freedom = surplus(&jacobian, &open, cancel)?[1].len();
    if freedom > 0 {
        // Rare actions get their wishes first, so that the unknowns left to solve for have room to move.
        let mut candidates: Vec<_> = open.iter().map(|&unknown| wished(unknown)).collect();
        candidates.sort_by(|a, b| a.1.cmp(&b.1));
        let (mut rest, mut granted) = (open, Vec::new());
        for (unknown, probs) in candidates {
            let fewer: Vec<usize> = rest.iter().copied().filter(|&at| at != unknown).collect();
            let left = freedom - granted.len();
            if left > 0 && surplus(&jacobian, &fewer, cancel)?[1].len() < left {
                rest = fewer;
                granted.push((unknown, probs));
            }
        }
        return Ok(Step::Wish(granted));
    }
    let shortest = open.into_iter().map(wished).min_by_key(|(_, probs)| probs.bits());
    shortest.map(Step::Guess).ok_or(Flaw::Unsolved)
}
