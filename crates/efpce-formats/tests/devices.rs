//! Reading and writing devices and trembles.

mod common;

use common::{FIGURE_1, game};
use efpce_formats::{
    Names, Reading, fingerprint, read_device, read_device_as, read_trembles, write_device,
};
use efpce_game::{
    Basis, Component, Conditions, Device, Family, Guarantee, Lottery, Objective, Status, Trembles,
    Witness,
};
use efpce_num::{Poly, Rational};

const THIRDS: &str = r##"Device(components: [
  (probability: "1/3", recommend: {"I": "a", "J": "c", "K": "e", "L": "h", "X": "m", "Y": "p"}),
  (probability: "1/3", recommend: [["a", "c", "e", "h"], [1, 1]]),
  (probability: "1/3", recommend: {"Ann": ["a", "d", "#1", "h"], "Bob": {"X": "m", "2": "p"}}),
])"##;

/// The infosets come in the order I, X, J, Y, K, L.
fn thirds() -> Device {
    let profiles = [[0, 0, 0, 1, 0, 1], [0, 1, 0, 1, 0, 1], [0, 0, 1, 1, 0, 1]];
    Device::new(profiles.map(|profile| Component::pure(Rational::new(1, 3), profile)).into())
}

fn read(text: &str, reading: Reading) -> Result<Device, String> {
    let loaded = read_device_as("d", text.as_bytes(), &game(FIGURE_1), reading);
    loaded.map(|loaded| loaded.device).map_err(|error| error.to_string())
}

#[test]
fn a_device_may_be_written_by_labels() {
    assert_eq!(read(THIRDS, Reading::Exact), Ok(thirds()));
    let pennies = game(r#"NFG 1 R "" { "Row" "Col" } { { "H" "T" } { "H" "T" } } 1 0 0 1 0 1 1 0"#);
    let text = br#"{"recommend": {"Row": {"H": 0.1, "T": "9/10"}, "Col": "T"}}"#;
    let mixed = Lottery::Mixed(vec![Rational::new(1, 10), Rational::new(9, 10)]);
    assert_eq!(
        read_device("d", text, &pennies).unwrap().components[0].advice,
        [mixed, Lottery::Certain(1)]
    );
}

#[test]
fn every_field_comes_back() {
    let (game, half) = (game(FIGURE_1), Rational::new(1, 2));
    let mut device = thirds();
    device.components[0].advice[2] = Lottery::Mixed(vec![half.clone(); 2]);
    device.guarantee = Some(Guarantee::Limit);
    device.payoffs = Some(vec![half.clone(), (-2).into()]);
    device.gain = Some(half.clone());
    device.method = Some("a \"route\"".into());
    let mut objective =
        Objective::new(vec![1.into(), 2.into()], 3.into(), 4.into(), Status::Feasible);
    objective.tolerance = Some(5.into());
    objective.best_limit = Some(6.into());
    device.objective = Some(objective);
    let mut trembles = Trembles::default();
    trembles.set(3, 1, Poly::monomial(half.clone(), 2));
    let mut member = Component::pure(Poly::epsilon(), [0; 6]);
    member.advice[4] = Lottery::Mixed(vec![Poly::default(), Poly::epsilon()]);
    let basis = Basis::new(vec![vec![0], vec![0, 1], vec![1], vec![1], vec![0], vec![1]]);
    for witness in [
        Witness::new(trembles.clone(), Family::Polynomials(vec![member])),
        Witness::new(trembles.clone(), Family::Basis(basis)),
        Witness::at(trembles, half, Conditions::Trigger),
    ] {
        device.witness = Some(witness);
        assert_eq!(read(&write_device(&game, &device), Reading::Exact).as_ref(), Ok(&device));
    }
}

#[test]
fn the_fingerprint_tells_trees_apart_but_not_labels_or_payoffs() {
    let print = |text: &str| fingerprint(&game(text));
    assert_eq!(print(FIGURE_1), print(&FIGURE_1.replace("Ann", "Zoe").replace("3, 1", "7, 1")));
    let other = game(FIGURE_1.replace("p \"\" 2 2 \"Y\"", "p \"\" 1 9 \"Y\""));
    let written = write_device(&game(FIGURE_1), &thirds());
    let error = read_device("d", written.as_bytes(), &other).unwrap_err();
    assert_eq!(error.position.unwrap().0, 4);
    assert!(error.cause.contains("made for another game"));
}

#[test]
fn trembles_are_named_with_their_line() {
    for (from, to, line, cause) in [
        ("\"Bob\"", "\"Bop\"", 4, "no player \"Bop\"; did you mean \"Bob\"?"),
        ("\"J\": \"c\"", "\"j\": \"c\"", 2, "did you mean \"J\"?"),
        (
            "\"J\": \"c\"",
            "\"J\": \"z\"",
            2,
            "infoset J of Ann has no action \"z\"; it has \"c\", \"d\"",
        ),
        ("\"K\": \"e\", ", "", 2, "no advice for infoset K of Ann"),
        ("\"K\": \"e\"", "\"J\": \"d\"", 2, "advised twice"),
        ("\"K\": \"e\"", "\"K\": e", 2, "needs double quotes"),
        ("[1, 1]", "[1, 2]", 3, "count from 0"),
        ("[1, 1]", "[1, \"1\"]", 3, "without quotes"),
        ("[1, 1]", "[1]", 3, "made for another game"),
        ("\"1/3\"", "0.333", 1, "sum to 999/1000"),
        ("\"1/3\"", "1/3", 2, "a fraction needs quotes"),
        ("probability", "probabilty", 2, "misspelling"),
        ("Device(", "Device(version: 2, ", 1, "\"state\" is missing"),
        ("Device(", "Device(version: 3, ", 1, "version 1 or 2"),
    ] {
        let message = read(&THIRDS.replace(from, to), Reading::Claimed).unwrap_err();
        assert!(message.starts_with(&format!("d:{line}:")) && message.contains(cause), "{message}");
    }
    for nest in ["[", "(a: "] {
        assert!(read(&nest.repeat(100_000), Reading::Exact).is_err());
    }
}

#[test]
fn a_false_claim_is_left_for_the_verifier_and_rounding_is_forgiven_only_on_request() {
    let claimed =
        THIRDS.replace("Device(", "Device(guarantee: \"efce\", ").replace("\"1/3\"", "0.333");
    assert_eq!(
        read(&claimed, Reading::Claimed).unwrap().components[0].weight,
        Rational::new(333, 1000)
    );
    assert!(read(&claimed, Reading::Exact).is_err());
    assert_eq!(read(&claimed, Reading::Rounded), Ok(thirds()));
}

#[test]
fn samples_are_counted_and_reduced_plans_filled_in() {
    let lines = |profiles: &[&str]| {
        profiles.iter().map(|p| format!("{{\"recommend\": {p}}}\n")).collect::<Vec<_>>().concat()
    };
    let [a, b, c] = ["[[0,0,0,1],[0,1]]", "[[0,0,0,1],[1,1]]", "[[0,1,0,1],[0,1]]"];
    assert_eq!(read(&lines(&[a, b, a, c, b, c]), Reading::Exact), Ok(thirds()));
    let saved = format!("# run 1\n{}", lines(&[a, b, c]).replace('1', "1.0"));
    assert_eq!(read(&saved, Reading::Exact), Ok(thirds()));
    let array = format!("[{}]", lines(&[a, b, c]).trim().replace('\n', ",\n"));
    assert_eq!(read(&array, Reading::Exact), Ok(thirds()));
    let reduced = lines(&[a, "[[0,1,null,null],[0,1]]"]);
    assert!(read(&reduced, Reading::Rounded).unwrap_err().starts_with("d:2:"));
    let filled = Component::pure(Rational::new(1, 2), [0, 0, 1, 1, 0, 0]);
    assert_eq!(read(&reduced, Reading::Reduced).unwrap().components[1], filled);
    let reached = read(&lines(&["[[0,null,0,0],[0,1]]"]), Reading::Reduced);
    assert!(reached.unwrap_err().contains("no advice for infoset J"));
}

#[test]
fn the_narrowest_bound_wins() {
    let game = game(FIGURE_1);
    let text = r#"Trembles(default: "2 eps", overrides: [
        (infoset: "J", action: "d", bound: "eps^3"),
        (player: 0, infoset: 1, bound: [0, 0, 1]),
        (player: "Ann", bound: "eps/2"),
    ])"#;
    let trembles = read_trembles("t", text.as_bytes(), &game).unwrap();
    let bounds = [(1, 0), (0, 1), (2, 0), (2, 1)]
        .map(|(set, action)| trembles.bound(set, action).at(&Rational::from(10)));
    assert_eq!(bounds, [20, 5, 100, 1000].map(Rational::from));
    for (to, cause) in
        [("-eps", "not positive"), ("0.01", "does not vanish"), ("e", "no polynomial")]
    {
        let error = read_trembles("t", text.replace("eps^3", to).as_bytes(), &game).unwrap_err();
        assert!(error.cause.contains(cause) && error.position.unwrap().0 == 2, "{error}");
    }
}

#[test]
fn an_infoset_goes_by_label_history_or_number() {
    let game = game(FIGURE_1.replace("\"L\"", "\"\""));
    let names = Names::new(&game);
    let found = ["J", "Bob:2", "1:K", "4", "[b, p]"].map(|name| names.infoset(name).unwrap());
    assert_eq!(found, [2, 3, 4, 5, 5]);
    assert!(names.infoset("2").unwrap_err().to_string().contains("name the player too"));
    assert!(names.infoset("Bob:J").is_err() && names.player("0").is_err());
}

/// Two components that share the lottery at the first infoset, whose probabilities have this many `terms`.
fn sharing(terms: usize) -> Device {
    let long = Poly::new(vec![Rational::from(1_000_000_007); terms]);
    let member = |action: usize| {
        let mut member = Component::pure(Poly::from(Rational::ONE), [action; 6]);
        member.advice[0] = Lottery::Mixed(vec![long.clone(), long.clone()]);
        member
    };
    let mut device = thirds();
    let family = Family::Polynomials(vec![member(0), member(1)]);
    device.witness = Some(Witness::new(Trembles::default(), family));
    device
}

#[test]
fn only_a_witness_beyond_a_megabyte_writes_shared_lotteries_once() {
    for (terms, is_long) in [(19_000, false), (20_000, true)] {
        let device = sharing(terms);
        let text = write_device(&game(FIGURE_1), &device);
        assert_eq!(text.contains("\"shared\""), is_long);
        assert_eq!(text.matches("1000000007").count(), terms * if is_long { 2 } else { 4 });
        assert_eq!(read(&text, Reading::Exact), Ok(device));
    }
}

#[test]
fn a_null_in_a_witness_stands_for_shared_advice_which_must_be_there() {
    let file = |shared: &str| {
        let witness = format!(
            r#"{{{shared} "components": [{{"weight": ["1"], "recommend": [[null, 0, 0, 0], [0, 1]]}}]}}"#
        );
        let text = format!(r#"{{"recommend": [[1, 0, 0, 0], [0, 1]], "witness": {witness}}}"#);
        read(&text, Reading::Exact)
    };
    let device = file(r#""shared": [[1, null, null, null], [null, 0]],"#).unwrap();
    let expected = Component::pure(Poly::from(Rational::ONE), [1, 0, 0, 1, 0, 0]);
    assert_eq!(device.witness.unwrap().family, Family::Polynomials(vec![expected]));
    for shared in ["", r#""shared": [[null, 1, null, null], [null, null]],"#] {
        assert!(file(shared).unwrap_err().contains("the witness leaves out"));
    }
}
