//! What drawings show, and how they cope with games of any size.

use efpce_game::{Component, Device, GameBuilder};
use efpce_num::Cancel;
use efpce_report::{answer, html, svg, tikz};

use crate::common::{fixture, game, random_device};

/// Of Figure 1's edges, a is certain; m has 2/3; n, and c or d after them, have 1/3; p, e and h
/// are advised off the path; and the other five are not advised.
#[test]
fn edges_show_the_probabilities_and_the_advice_off_the_path() {
    let (game, device) = fixture("figure1.thirds");
    let source = tikz(&game, Some(&device)).unwrap().source;
    let of_players = |line: &&str| {
        line.starts_with("\\draw[efpceblue, line") || line.starts_with("\\draw[efpceorange, line")
    };
    let (off, on): (Vec<_>, Vec<_>) =
        source.lines().filter(of_players).partition(|line| line.contains("broken"));
    let width =
        |line: &str| line.split(['=', ']']).nth(1).unwrap().replace("pt", "").parse().unwrap();
    let widths: Vec<f64> = on.into_iter().map(width).collect();
    assert_eq!((off.len(), widths.len()), (3, 6));
    assert!(widths[0] > widths[1] && widths[1] > widths[2]);
    assert!(widths[2..].iter().all(|&width| width == widths[2]));
    assert_eq!(source.matches("\\draw[efpceblue, infoset]").count(), 1);
}

#[test]
fn only_a_large_tree_is_folded() {
    assert!(svg(&game("kuhn"), None).unwrap().notices.is_empty());
    let folded = svg(&game("leduc"), None).unwrap();
    assert!(folded.notices[0].contains("folded") && folded.source.contains("more nodes"));
}

#[test]
fn a_very_wide_move_says_what_is_left_out() {
    let mut tree = GameBuilder::new(["A"]).unwrap();
    let set = tree.infoset(0, "", vec![""; 1000]).unwrap();
    tree.decision(set).unwrap();
    for payoff in 0..1000 {
        tree.leaf([payoff]).unwrap();
    }
    let drawing = svg(&tree.finish().unwrap(), None).unwrap();
    assert!(
        drawing.source.contains("and 760 more moves, not shown") && !drawing.notices.is_empty()
    );
}

#[test]
fn a_very_deep_tree_overflows_nothing() {
    let game = game("centipede,moves=40000");
    let device = Device::new(vec![Component::pure(1.into(), vec![0; game.infosets().len()])]);
    assert!(answer(&game, &device, None, false).unwrap().len() < 20_000);
    assert!(svg(&game, Some(&device)).unwrap().source.len() < 100_000);
    let page =
        html(&game, &device, None, false, &Default::default(), &Cancel::new(), &Cancel::new())
            .unwrap();
    assert!(page.contains("holds only the first") && page.contains("explains only the"));
}

#[test]
fn every_fixture_game_can_be_shown() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/games");
    let files =
        std::fs::read_dir(folder).unwrap().flat_map(|file| std::fs::read(file.unwrap().path()));
    let games: Vec<_> = files.flat_map(|bytes| efpce_formats::read_game("", &bytes)).collect();
    assert!(games.len() > 10);
    for loaded in games {
        let (game, device) = (&loaded.game, random_device(&loaded.game, 2, 0));
        let page =
            html(game, &device, None, false, &Default::default(), &Cancel::new(), &Cancel::new())
                .unwrap();
        for text in
            [page, answer(game, &device, None, false).unwrap(), tikz(game, None).unwrap().source]
        {
            assert!(!text.contains("NaN") && !text.contains("inf,") && !text.contains("@@"));
        }
    }
}
