//! The games that courses in game theory are taught with.

use efpce_game::Game;
use efpce_num::Rational;

use crate::ZooError;
use crate::family::{Family, Parameter, Values};
use crate::rules::{append, numbered_players};
use crate::script::{Next, enact};

type Built = Result<Game, ZooError>;

/// A move of chance that gives the first of `names` in `percent` of cases.
pub(crate) fn either(label: &str, names: [impl Into<String>; 2], percent: usize) -> Next {
    Next::chance(label, names.into_iter().zip([percent as i64, 100 - percent as i64]))
}

pub(crate) const BEER_QUICHE: Family = Family {
    name: "beer_quiche",
    summary: "Beer-quiche: a breakfast may signal strength, and so avert a duel",
    parameters: &[Parameter::number("strong", "90", (1, 99), "per cent of senders who are strong")],
    build: beer_quiche,
};

/// Cho and Kreps (1987). The sender gets 1 for their own type's breakfast and 2 for no duel; the
/// receiver gets 1 for duelling the weak, or for retreating from the strong.
fn beer_quiche(values: &Values) -> Built {
    let (types, meals) = (["strong", "weak"], ["beer", "quiche"]);
    enact(values.title("Beer-quiche"), ["Sender", "Receiver"], &|past| match *past {
        [] => either("type", types, values.get("strong")),
        [kind] => Next::choice(0, types[kind], meals),
        [_, meal] => Next::choice(1, format!("saw {}", meals[meal]), ["duel", "retreat"]),
        [kind, meal, .., retreat] => {
            Next::end([usize::from(kind == meal) + 2 * retreat, usize::from(kind != retreat)])
        }
    })
}

pub(crate) const SELTEN_HORSE: Family = Family {
    name: "selten_horse",
    summary: "Selten's horse: a Nash equilibrium that is not perfect, though there is no subgame",
    parameters: &[Parameter::number("across", "1", (0, 1000), "what all get if nobody goes down")],
    build: selten_horse,
};

/// Selten (1975). The third player does not see which of the others went down.
fn selten_horse(values: &Values) -> Built {
    let ways = ["down", "across"];
    enact(values.title("Selten's horse"), numbered_players(3), &|past| match past {
        [] => Next::choice(0, "start", ways),
        [1] => Next::choice(1, "1 went across", ways),
        [0] | [1, 0] => Next::choice(2, "somebody went down", ["left", "right"]),
        [0, 0] => Next::end([3, 3, 2]),
        [0, 1] => Next::end([0, 0, 0]),
        [1, 0, 0] => Next::end([4, 4, 0]),
        [1, 0, 1] => Next::end([0, 0, 1]),
        _ => Next::end([values.get("across"); 3]),
    })
}

pub(crate) const CHAIN_STORE: Family = Family {
    name: "chain_store",
    summary: "The chain store: a monopolist may fight entrants for the sake of its reputation",
    parameters: &[
        Parameter::number("entrants", "2", (1, 12), "entrants, one after another"),
        Parameter::number("tough", "10", (0, 99), "per cent of monopolists who like to fight"),
    ],
    build: chain_store,
};

/// Kreps and Wilson (1982), with a = 2 and b = 1/2; with no tough type, Selten (1978). A market pays
/// the monopolist 2 if nobody enters, else 0 for the reply that its type likes and −1 for the other.
fn chain_store(values: &Values) -> Built {
    let (entrants, tough) = (values.get("entrants"), values.get("tough"));
    let (types, replies) = (["tough", "weak"], ["fight", "share"]);
    let names = (1..=entrants).map(|entrant| format!("Entrant {entrant}"));
    let players = std::iter::once("Monopolist".into()).chain(names);
    enact(values.title("Chain store"), players, &|past| {
        let (kind, mut rest) = match past {
            _ if tough == 0 => (1, past),
            [] => return either("type", types, tough),
            [kind, rest @ ..] => (*kind, rest),
        };
        let (mut paid, mut seen) = (vec![Rational::ZERO; entrants + 1], String::new());
        for entrant in 1..=entrants {
            let after = if seen.is_empty() { "at first".into() } else { format!("after {seen}") };
            match rest {
                [] => return Next::choice(entrant, after, ["stay out", "enter"]),
                [1] => return Next::choice(0, format!("{}, {after}", types[kind]), replies),
                [1, reply, later @ ..] => {
                    paid[0] += Rational::from(-i64::from(*reply != kind));
                    paid[entrant] = Rational::new([-1, 1][*reply], 2);
                    append(&mut seen, " ", replies[*reply]);
                    rest = later;
                }
                [_, later @ ..] => {
                    paid[0] += Rational::from(2);
                    append(&mut seen, " ", "out");
                    rest = later;
                }
            }
        }
        Next::end(paid)
    })
}

pub(crate) const AUCTION: Family = Family {
    name: "auction",
    summary: "A sealed-bid auction with private values; the seller is the last player",
    parameters: &[
        Parameter::number("bidders", "2", (2, 8), "bidders"),
        Parameter::number("values", "3", (1, 50), "the highest value; all from 1 are as likely"),
        Parameter::number("bid", "values", (1, 50), "the highest bid; the lowest is 0"),
        Parameter::word("price", &["first", "second"], "which of the highest bids is paid"),
    ],
    build: auction,
};

/// Those who tie for the highest bid have equal shares of the good and of its price.
fn auction(values: &Values) -> Built {
    let (bidders, highest) = (values.get("bidders"), values.get("values"));
    let most = values.optional("bid").map_or(highest, |bid| bid as usize);
    let players = (1..=bidders).map(|bidder| format!("Bidder {bidder}")).chain(["Seller".into()]);
    enact(values.title("Auction"), players, &|past| {
        let Some((valuations, bids)) = past.split_at_checked(bidders) else {
            let bidder = past.len() + 1;
            let draws = (1..=highest).map(|value| (format!("{bidder} values {value}"), 1));
            return Next::chance(format!("value of {bidder}"), draws);
        };
        if let Some(value) = valuations.get(bids.len()) {
            let offers = (0..=most).map(|bid| format!("bid {bid}"));
            return Next::choice(bids.len(), format!("value {}", value + 1), offers);
        }
        sale(bids, values.get("price"), |bidder| valuations[bidder] + 1)
    })
}

/// The end of an auction in which the bid of this `rank` from the top is paid, and each bidder has this `value`.
pub(crate) fn sale(bids: &[usize], rank: usize, value: impl Fn(usize) -> usize) -> Next {
    let mut ranked = bids.to_vec();
    ranked.sort_unstable_by(|a, b| b.cmp(a));
    let (price, winners) =
        (ranked[rank] as i64, bids.iter().filter(|&&bid| bid == ranked[0]).count());
    let surplus = |(bidder, &bid): (usize, &usize)| match bid == ranked[0] {
        true => Rational::new(value(bidder) as i64 - price, winners as i64),
        false => Rational::ZERO,
    };
    Next::end(bids.iter().enumerate().map(surplus).chain([price.into()]))
}

pub(crate) const JURY: Family = Family {
    name: "jury",
    summary: "A jury: each sees a private clue to the defendant's guilt, and votes in secret",
    parameters: &[
        Parameter::number("jurors", "3", (1, 12), "jurors"),
        Parameter::number("quorum", "jurors", (1, 12), "votes that it takes to convict"),
        Parameter::number("accuracy", "70", (50, 99), "per cent of clues that are right"),
        Parameter::number("doubt", "50", (1, 99), "per cent sure that one must be to convict"),
    ],
    build: jury,
};

/// Feddersen and Pesendorfer (1998). Half of all defendants are guilty. With q the threshold of
/// doubt, convicting the innocent costs each juror q, and acquitting the guilty 1 − q.
fn jury(values: &Values) -> Built {
    let (jurors, accuracy) = (values.get("jurors"), values.get("accuracy"));
    let quorum = values.optional("quorum").map_or(jurors, |quorum| quorum as usize);
    if quorum > jurors {
        return Err(ZooError::BadValue {
            name: "quorum",
            value: quorum.to_string(),
            range: format!("1 to {jurors}, the number of jurors"),
        });
    }
    let (doubt, clues) = (values.get("doubt") as i64, ["guilt", "innocence"]);
    let players = (1..=jurors).map(|juror| format!("Juror {juror}"));
    enact(values.title("Jury"), players, &|past| {
        let [innocent, rest @ ..] = past else {
            return either("defendant", ["guilty", "innocent"], 50);
        };
        let Some((seen, votes)) = rest.split_at_checked(jurors) else {
            let juror = rest.len() + 1;
            let names = clues.map(|clue| format!("{juror} sees {clue}"));
            return either(
                &format!("clue of {juror}"),
                names,
                [accuracy, 100 - accuracy][*innocent],
            );
        };
        if let Some(&clue) = seen.get(votes.len()) {
            return Next::choice(
                votes.len(),
                format!("saw {}", clues[clue]),
                ["acquit", "convict"],
            );
        }
        let cost = match (*innocent == 1, votes.iter().sum::<usize>() >= quorum) {
            (true, true) => doubt,
            (false, false) => 100 - doubt,
            _ => 0,
        };
        Next::end(vec![Rational::new(-cost, 100); jurors])
    })
}

pub(crate) const REPEATED: Family = Family {
    name: "repeated",
    summary: "Chicken or the prisoner's dilemma, played several times",
    parameters: &[
        Parameter::word("game", &["chicken", "dilemma"], "the game of each round"),
        Parameter::number("rounds", "2", (1, 12), "rounds"),
        Parameter::switch("noisy", "yes", "players see only public news of each other's moves"),
    ],
    build: repeated,
};

/// Payoffs add up over the rounds. The news after a round is good with probability 9/10, 1/2 or 1/10,
/// as none, one or both of the players took the second action.
fn repeated(values: &Values) -> Built {
    let (name, actions, table) = [
        ("Repeated chicken", ["yield", "dare"], [[6, 2], [7, 0]]),
        ("Repeated prisoner's dilemma", ["cooperate", "defect"], [[3, 0], [4, 1]]),
    ][values.get("game")];
    let (news, is_noisy) = (["good", "bad"], values.is_on("noisy"));
    let length = 2 + usize::from(is_noisy);
    enact(values.title(name), ["Row", "Column"], &|past| {
        if past.len() == (values.get("rounds") - 1) * length + 2 {
            let total = |own: usize| -> i64 {
                past.chunks(length).map(|round| table[round[own]][round[1 - own]]).sum()
            };
            return Next::end([total(0), total(1)]);
        }
        let rounds = past.chunks_exact(length);
        let player = match rounds.remainder() {
            [row, column] => return either("news", news, [90, 50, 10][row + column]),
            moved => moved.len(),
        };
        let mut seen = String::new();
        for round in rounds {
            let sign = if is_noisy { news[round[2]] } else { actions[round[1 - player]] };
            append(&mut seen, ", ", &format!("{}/{sign}", actions[round[player]]));
        }
        Next::choice(player, if seen.is_empty() { "start".into() } else { seen }, actions)
    })
}

pub(crate) const JOB_MARKET: Family = Family {
    name: "job_market",
    summary: "The signalling game of von Stengel and Forges (2008), where only an EFCE helps",
    parameters: &[Parameter::number("good", "50", (1, 99), "per cent of students who are good")],
    build: job_market,
};

/// A student sends a signal that costs nothing, and a professor accepts or refuses them.
fn job_market(values: &Values) -> Built {
    let (types, signals) = (["good", "bad"], ["X", "Y"]);
    enact(values.title("Job market"), ["Student", "Professor"], &|past| match *past {
        [] => either("type", types, values.get("good")),
        [kind] => Next::choice(0, types[kind], signals.map(|signal| format!("say {signal}"))),
        [_, signal] => Next::choice(1, format!("heard {}", signals[signal]), ["accept", "refuse"]),
        [kind, _, 0] => Next::end([[4, 10], [6, 0]][kind]),
        _ => Next::end([0, 6]),
    })
}
