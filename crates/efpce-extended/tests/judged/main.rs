//! The verifier against best responses in the explicit extended game, on seeded random games.

mod explicit;

use efpce_game::{
    Basis, Component, Conditions, Device, Family, Game, Guarantee, Lottery, Trembles, Witness,
};
use efpce_num::{Cancel, Poly, Random, Rational};
use efpce_refinement::{sample, strongest};
use efpce_verify::{
    Measure, VerifyError, basis_device, certified_gain, gap, payoffs, perturb, verify,
};
use explicit::{Obeyed, trigger_gain};

/// A small game of 2 to 4 players, with chance and many ties.
fn game(seed: usize) -> Game {
    let (players, payoffs, actions) = (2 + seed % 3, 2 + seed % 2, 2 + seed % 5 / 4);
    let spec =
        format!("players={players},payoffs={payoffs},actions={actions},depth={}", 6 - actions);
    efpce_zoo::generate(&format!("random,seed={seed},stop=25,hidden=85,{spec}")).unwrap()
}

fn distribution(count: usize, random: &mut Random) -> Vec<Rational> {
    let mut shares: Vec<usize> = (0..count).map(|_| random.below(3)).collect();
    shares[random.below(count)] += 1;
    let total = Rational::from(shares.iter().sum::<usize>());
    shares.into_iter().map(|share| Rational::from(share) / &total).collect()
}

fn random_device(game: &Game, random: &mut Random) -> Device {
    let weights = distribution(1 + random.below(3), random);
    let component = |weight| {
        let lottery = |set: &efpce_game::Infoset| match random.below(5) {
            0 => Lottery::Mixed(distribution(set.actions().len(), random)),
            _ => Lottery::Certain(random.below(set.actions().len())),
        };
        Component::new(weight, game.infosets().iter().map(lottery).collect())
    };
    Device::new(weights.into_iter().map(component).collect())
}

fn random_trembles(game: &Game, random: &mut Random) -> Trembles {
    let mut trembles = Trembles::default();
    for _ in 0..random.below(4).min(game.sequence_count()) {
        let (infoset, action) = game.sequence(random.below(game.sequence_count()));
        let bound = Poly::monomial((1 + random.below(2)).into(), 1 + random.below(2));
        trembles.set(infoset, action, bound);
    }
    trembles
}

fn claiming(device: &Device, guarantee: Guarantee, witness: Witness) -> Device {
    let mut device = device.clone();
    device.guarantee = Some(guarantee);
    device.witness = Some(witness);
    device
}

/// Whether the claim holds. If not, the advice is moved toward the deviation that refutes it, so
/// that a run of calls meets devices on both sides of the boundary.
fn holds_or_mend(game: &Game, device: &mut Device) -> bool {
    let refusal = match verify(game, device, &Cancel::new()) {
        Ok(_) => return true,
        Err(VerifyError::Refuted(refusal)) => refusal,
        Err(error) => panic!("{error}"),
    };
    let found = refusal.deviation().unwrap();
    assert!(found.gain.is_positive());
    let told = found.heard.iter().copied().chain([(found.infoset, found.advised)]);
    let tells = |c: &&mut Component| {
        c.weight.is_positive()
            && told.clone().all(|(i, a)| c.advice[i].probability(a).is_positive())
    };
    let component = device.components.iter_mut().find(tells).expect("the advice can be heard");
    component.advice[found.infoset] = Lottery::Certain(found.better);
    false
}

/// Compares the verifier with `truth` on the way from random devices to ones that hold.
fn agree(
    seeds: usize,
    claim: impl Fn(&Game, &Device, &mut Random) -> Device,
    truth: impl Fn(&Game, &Device) -> bool,
) {
    let mut verdicts = [0, 0];
    for seed in 0..seeds {
        let (game, mut random) = (game(seed), Random::new(seed as u64));
        let mut device = claim(&game, &random_device(&game, &mut random), &mut random);
        for _ in 0..12 {
            let expected = truth(&game, &device);
            assert_eq!(holds_or_mend(&game, &mut device), expected, "seed {seed}");
            verdicts[usize::from(expected)] += 1;
            if expected {
                break;
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > seeds / 2), "{verdicts:?}");
}

fn obeyed_at(game: &Game, device: &Device, epsilon: &Rational) -> bool {
    let trembles = &device.witness.as_ref().unwrap().trembles;
    Obeyed::new(game, device, Some((trembles, epsilon))).is_equilibrium()
}

/// Whether the member of a witness's family at a tiny ε is obeyed: exactly, unless the witness is
/// regular. That member is seldom rational, and is found to far more digits than any power of ε here has.
fn its_family_is_obeyed(game: &Game, device: &Device) -> bool {
    let (witness, cancel) = (device.witness.as_ref().unwrap(), Cancel::new());
    let Family::Regular(regular) = &witness.family else {
        return obeyed_at(game, &perturb(game, device, &tiny(), &cancel).unwrap(), &tiny());
    };
    let member = sample(game, device, (&witness.trembles, regular), &tiny(), 300, &cancel);
    let member = member.unwrap().unwrap();
    let trembles = &member.witness.as_ref().unwrap().trembles;
    Obeyed::new(game, &member, Some((trembles, &tiny())))
        .is_equilibrium_within(&Rational::from(10).pow(-290))
}

/// Far below any root of the polynomials that these games and devices give.
fn tiny() -> Rational {
    Rational::new(1, 1 << 30)
}

#[test]
fn perturbed_is_equilibrium_of_the_perturbed_extended_game() {
    let epsilon = Rational::new(1, 8);
    let claim = |game: &Game, device: &Device, random: &mut Random| {
        let witness =
            Witness::at(random_trembles(game, random), epsilon.clone(), Conditions::Obedience);
        claiming(device, Guarantee::Perturbed, witness)
    };
    agree(120, claim, |game, device| obeyed_at(game, device, &epsilon));
}

#[test]
fn perfect_is_equilibrium_under_tiny_trembles() {
    let claim = |game: &Game, device: &Device, random: &mut Random| {
        claiming(
            device,
            Guarantee::Perfect,
            Witness::new(random_trembles(game, random), Family::Constant),
        )
    };
    agree(60, claim, |game, device| obeyed_at(game, device, &tiny()));
}

#[test]
fn no_trigger_agent_gains_just_when_the_trigger_rows_hold() {
    let at = |epsilon: Rational| Witness::at(Trembles::default(), epsilon, Conditions::Trigger);
    for (guarantee, epsilon) in [
        (Guarantee::Efce, Rational::ZERO),
        (Guarantee::Perturbed, Rational::new(1, 8)),
        (Guarantee::Trigger, tiny()),
    ] {
        let truth = |game: &Game, device: &Device| {
            (0..game.players().len()).all(|p| trigger_gain(game, device, &epsilon, p).is_zero())
        };
        agree(45, |_, device, _| claiming(device, guarantee, at(epsilon.clone())), truth);
    }
}

#[test]
fn gaps_and_payoffs_are_those_of_the_definitions() {
    let (trembles, epsilon, cancel) = (Trembles::default(), Rational::new(1, 8), Cancel::new());
    for seed in 0..90 {
        let game = game(seed);
        let device = random_device(&game, &mut Random::new(seed as u64));
        assert_eq!(payoffs(&game, &device), Obeyed::new(&game, &device, None).payoffs());
        let extended = Obeyed::new(&game, &device, Some((&trembles, &epsilon)));
        let measures = [
            Measure::OneStep(&trembles, &epsilon),
            Measure::Efce,
            Measure::Trigger(&trembles, &epsilon),
        ];
        let gaps = measures.map(|measure| gap(&game, &device, measure, &cancel).unwrap());
        for player in 0..game.players().len() {
            let expected = [
                extended.one_step_gain(&game, player, &epsilon),
                trigger_gain(&game, &device, &Rational::ZERO, player),
                trigger_gain(&game, &device, &epsilon, player),
            ];
            assert_eq!(
                gaps.each_ref().map(|gap| gap.players[player].gain.clone()),
                expected,
                "{seed}"
            );
        }
        let (gain, step) = (gaps[0].gain(), Rational::from(10).pow(-40));
        let certified =
            certified_gain(&game, &device.components, &trembles, &epsilon, &cancel).unwrap();
        assert!(gain <= certified && certified.to_f64() <= gain.to_f64() * 1.0001 + 1e-9);
        let witness = Witness::at(trembles.clone(), epsilon.clone(), Conditions::Obedience);
        let mut device = claiming(&device, Guarantee::Approximate, witness);
        for (claimed, holds) in [(certified, true), (&gain - step, false), (gain, true)] {
            device.gain = Some(claimed);
            assert_eq!(verify(&game, &device, &cancel).is_ok(), holds, "seed {seed}");
        }
    }
}

#[test]
fn a_family_holds_just_when_its_members_do() {
    let mut verdicts = [0, 0];
    for seed in 0..150 {
        let (game, mut random) = (game(seed), Random::new(seed as u64));
        let mut device =
            claiming(&random_device(&game, &mut random), Guarantee::Limit, Witness::default());
        (0..20).any(|_| holds_or_mend(&game, &mut device));
        // Add a little of another action to one lottery, and perhaps a vanishing component.
        let lift = |c: &Component| {
            let advice = c
                .advice
                .iter()
                .map(|lottery| lottery.map(|probability| Poly::from(probability.clone())));
            Component::new(Poly::from(c.weight.clone()), advice.collect())
        };
        let mut family: Vec<Component<Poly>> = device.components.iter().map(lift).collect();
        let mut changed = family[0].clone();
        let Some(infoset) = game.infosets().len().checked_sub(1 + random.below(3)) else {
            continue;
        };
        let actions = 0..game.infosets()[infoset].actions().len();
        let probability = |a: usize| {
            let first = device.components[0].advice[infoset].probability(a);
            Poly::new(vec![first, random.below(2).into()])
        };
        changed.advice[infoset] = Lottery::Mixed(actions.map(probability).collect());
        if seed % 2 == 0 {
            family[0] = changed;
        } else {
            changed.weight = Poly::epsilon();
            family.push(changed);
        }
        let share = |probability: &[Poly]| -> Vec<Rational> {
            let total: Rational = probability.iter().map(|p| p.at(&tiny())).sum();
            probability.iter().map(|p| p.at(&tiny()) / &total).collect()
        };
        let weights = share(&family.iter().map(|c| c.weight.clone()).collect::<Vec<_>>());
        let member = weights.into_iter().zip(&family).map(|(weight, c)| {
            let lottery = |lottery: &Lottery<Poly>| match lottery {
                Lottery::Certain(action) => Lottery::Certain(*action),
                Lottery::Mixed(probability) => Lottery::Mixed(share(probability)),
            };
            Component::new(weight, c.advice.iter().map(lottery).collect())
        });
        let member = claiming(&Device::new(member.collect()), Guarantee::Limit, Witness::default());
        let expected = obeyed_at(&game, &member, &tiny());
        device.witness = Some(Witness::new(Trembles::default(), Family::Polynomials(family)));
        assert_eq!(verify(&game, &device, &Cancel::new()).is_ok(), expected, "seed {seed}");
        assert_eq!(
            perturb(&game, &device, &tiny(), &Cancel::new()).is_ok(),
            expected,
            "seed {seed}"
        );
        verdicts[usize::from(expected)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 20), "{verdicts:?}");
}

#[test]
fn some_basis_solves_each_two_player_game_and_its_members_are_obeyed() {
    let (cancel, mut mixing) = (Cancel::new(), 0);
    for seed in 0..80 {
        let spec = format!("random,seed={seed},depth=3,hidden=100,payoffs=6,constant_sum=yes");
        let game = efpce_zoo::generate(&spec).unwrap();
        let infosets = game.infosets().len() as u32;
        let basis = |code: usize| {
            let listed = |i| [vec![0], vec![1], vec![0, 1]][code / 3usize.pow(i) % 3].clone();
            Basis::new((0..infosets).map(listed).collect())
        };
        let solve = |code| basis_device(&game, &Trembles::default(), &basis(code), &cancel).ok();
        let device = (0..3usize.pow(infosets)).rev().find_map(solve).expect("an optimal basis");
        assert!(verify(&game, &device, &cancel).unwrap().fingerprinted);
        let member = perturb(&game, &device, &tiny(), &cancel).unwrap();
        assert!(obeyed_at(&game, &member, &tiny()), "seed {seed}");
        let mixes = |lottery: &Lottery| matches!(lottery, Lottery::Mixed(_));
        mixing += usize::from(member.components[0].advice.iter().any(mixes));
    }
    assert!(mixing >= 5, "{mixing}");
}

#[test]
fn no_trembles_save_a_device_whose_obstacle_is_conclusive() {
    let (cancel, mut seen) = (Cancel::new(), [0; 3]);
    for seed in 0..240 {
        let (game, mut random) = (game(seed), Random::new(seed as u64));
        let mut device =
            claiming(&random_device(&game, &mut random), Guarantee::Perfect, Witness::default());
        if seed % 2 == 0 {
            device.guarantee = Some(Guarantee::Efce);
        } else {
            device.witness =
                Some(Witness::new(random_trembles(&game, &mut random), Family::Constant));
        }
        let held = (0..20).any(|_| holds_or_mend(&game, &mut device));
        let found = strongest(&game, &Device::new(device.components.clone()), &cancel).unwrap();
        assert!(!held || found.verified.is_some());
        match found.obstacle {
            None => {
                assert!(its_family_is_obeyed(&game, &found.device), "seed {seed}");
                seen[usize::from(found.device.witness != Some(Witness::default()))] += 1;
            }
            Some(obstacle) if obstacle.conclusive => {
                assert!(!held || device.guarantee == Some(Guarantee::Efce), "seed {seed}");
                for _ in 0..30 {
                    let witness =
                        Witness::new(random_trembles(&game, &mut random), Family::Constant);
                    let claim = claiming(&device, Guarantee::Perfect, witness);
                    assert!(verify(&game, &claim, &cancel).is_err(), "seed {seed}");
                }
                seen[2] += 1;
            }
            Some(_) => {}
        }
    }
    assert!(seen.iter().all(|&count| count >= 3), "{seen:?}");
}
