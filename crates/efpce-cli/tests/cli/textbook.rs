//! The textbook games have the values that the literature, or a derivation, gives them.

use efpce::Rational;

use crate::scratch::Scratch;

/// The exact best value of `objective` over the EFCEs of `game`.
fn best(game: &str, objective: &str) -> Rational {
    let line = format!("efpce solve gen:{game} --concept efce --maximize={objective} --json");
    let objective = &Scratch::new().json(&line)["objective"];
    assert_eq!(objective["value"], objective["bound"], "{game}");
    objective["value"].as_str().unwrap().parse().unwrap()
}

/// The payoffs of the perfect device that `solve` finds.
fn perfect(game: &str) -> serde_json::Value {
    Scratch::new().json(&format!("efpce solve gen:{game} --require perfect --json"))["payoffs"]
        .take()
}

/// Pooling on beer gives the strong 3 and the weak 2; pooling on quiche gives them 2 and 3. The
/// receiver retreats, and is right nine times in ten (Cho and Kreps 1987).
#[test]
fn beer_quiche_has_its_two_poolings() {
    assert_eq!(best("beer_quiche", "Sender"), Rational::new(29, 10));
    assert_eq!(best("beer_quiche", "-1,-1"), Rational::from(-3));
}

/// Down, across, left is a Nash equilibrium that pays (3, 3, 2), and no leaf pays more in all. The
/// perfect equilibria pay 1 to each (Selten 1975).
#[test]
fn seltens_horse_has_an_imperfect_equilibrium() {
    assert_eq!(best("selten_horse", "welfare"), Rational::from(8));
    let scratch = Scratch::new();
    scratch.write("nash.ron", r#"(recommend: [["down"], ["across"], ["left"]])"#);
    scratch.write("perfect.ron", r#"(recommend: [["across"], ["across"], ["right"]])"#);
    let verdict = |file| scratch.json(&format!("efpce verify gen:selten_horse {file} --json"));
    assert_ne!(verdict("nash.ron")["guarantee"], "perfect");
    assert_eq!(verdict("perfect.ron")["guarantee"], "perfect");
    assert_eq!(verdict("perfect.ron")["payoffs"], serde_json::json!(["1", "1", "1"]));
}

/// By backward induction all enter and the weak monopolist shares (Selten 1978). If it is tough more
/// often than b = 1/2, nobody enters (Kreps and Wilson 1982).
#[test]
fn the_chain_store_deters_entry_only_by_reputation() {
    assert_eq!(perfect("chain_store,tough=0"), serde_json::json!(["0", "1/2", "1/2"]));
    assert_eq!(perfect("chain_store,tough=60"), serde_json::json!(["4", "0", "0"]));
}

/// Bidding one's value is an equilibrium at the second price (Vickrey 1961), so welfare can be the
/// mean of the higher value: (1 + 2·3 + 3·5) / 9. At the first price, bidders of value 1 who may bid
/// 0 or 1 can both bid 1, or both 0.
#[test]
fn auctions_reach_their_known_values() {
    assert_eq!(best("auction,price=second", "welfare"), Rational::new(22, 9));
    assert_eq!(best("auction,values=1", "Seller"), Rational::ONE);
    assert_eq!(best("auction,values=1", "1,1,0"), Rational::ONE);
}

/// Under majority rule sincere voting is best (Condorcet). It errs with probability
/// 0.3³ + 3 · 0.3² · 0.7 = 0.216, and an error costs 1/2.
#[test]
fn a_majority_of_sincere_jurors_is_best() {
    assert_eq!(best("jury,quorum=2", "1"), Rational::new(-108, 1000));
    Scratch::new().expect(2, "efpce gen jury quorum=4");
}

/// Aumann's chicken has a best correlated equilibrium that pays 21/4 to each. The dilemma unravels.
#[test]
fn repeated_games_have_their_known_values() {
    assert_eq!(best("repeated,rounds=1", "welfare"), Rational::new(21, 2));
    assert_eq!(perfect("repeated,game=dilemma,rounds=3,noisy=no"), serde_json::json!(["3", "3"]));
    assert_eq!(perfect("repeated,game=dilemma"), serde_json::json!(["2", "2"]));
}

/// The bad student can guess the good one's signal half the time, so the professor at best accepts
/// all the good and half the bad: (10 + 6/2) / 2 (von Stengel and Forges 2008).
#[test]
fn a_mediator_helps_in_the_job_market() {
    assert_eq!(best("job_market", "Professor"), Rational::new(13, 2));
    assert_eq!(best("job_market", "welfare"), Rational::from(10));
}
