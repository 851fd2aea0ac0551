//! The TikZ compiles.
//!
//! Without `pdflatex` on `PATH` these tests say so and pass, unless `EFPCE_REQUIRE_TOOLS` is set.

use std::process::Command;

use efpce_game::GameBuilder;
use efpce_num::{Cancel, Rational};
use efpce_report::{Appendix, Plot, Polygon, outcomes, tabular, tikz};

use crate::common::{HOSTILE, fixture, game, hostile, installed};

/// The log of a successful run of pdflatex on `source`.
fn compiled(source: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("tree.tex"), source).unwrap();
    std::fs::write(folder.path().join("x.tex"), "\\errmessage{a label was run}").unwrap();
    let flags = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "tree.tex"];
    let run = Command::new("pdflatex").args(flags).current_dir(&folder).output().unwrap();
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stdout));
    String::from_utf8_lossy(&std::fs::read(folder.path().join("tree.log")).unwrap()).into()
}

#[test]
fn small_and_folded_trees_compile() {
    if installed("pdflatex") {
        let (figure, device) = fixture("figure1.thirds");
        for drawing in [tikz(&figure, Some(&device)), tikz(&game("centipede,moves=200"), None)] {
            assert!(compiled(&drawing.unwrap().source).contains("(1 page"));
        }
    }
}

#[test]
fn hostile_and_foreign_labels_stay_text() {
    let (game, device) = hostile();
    let drawing = tikz(&game, Some(&device)).unwrap();
    assert!(drawing.source.is_ascii() && !drawing.source.contains("\\input"));
    assert!(drawing.notices[0].contains("lualatex"));
    if installed("pdflatex") {
        let log = compiled(&drawing.source);
        assert!(!log.contains("Missing character") && !log.contains("x.tex"), "{log}");
    }
}

#[test]
fn a_proof_in_words_compiles_whatever_its_labels() {
    let mut body = String::new();
    for label in HOSTILE {
        // The judge of `gen:persuasion` is indifferent when as many innocent as guilty are sent for conviction.
        let mut tree = GameBuilder::new([label, "Judge"]).unwrap();
        let priors = [(label, Rational::new(3, 10)), ("innocent", Rational::new(7, 10))];
        let state = tree.chance_set("", priors).unwrap();
        let verdict = tree.infoset(1, label, [label, "acquit"]).unwrap();
        tree.chance(state).unwrap();
        for right in [1, 0] {
            tree.decision(verdict).unwrap().leaf([1, right]).unwrap().leaf([0, 1 - right]).unwrap();
        }
        let game = tree.finish().unwrap();
        let file = r#"{"informed": true, "question": {"aim": "maximize", "weights": ["1", "0"]}, "claims": [
            {"over": "efce", "bound": "3/5", "never_advised": [], "shares": ["1"], "demands": ["0", "2"], "pricing": "exhaustive",
             "deviations": [{"leaves": "advised", "at": 0, "weight": "1", "flow": [[1, "1"]]}]}]}"#;
        let proof = efpce_formats::read_proof("", file.as_bytes(), &game).unwrap();
        efpce_verify::verify_proof(&game, &proof, &Cancel::new()).unwrap();
        let source = Appendix::new(&game, &proof).latex();
        assert!(source.is_ascii() && source.contains("\\ge 0"), "{source}");
        body += &source;
    }
    if installed("pdflatex") {
        let log = compiled(&format!(
            "\\documentclass{{article}}\\begin{{document}}{body}\\end{{document}}"
        ));
        assert!(!log.contains("Missing character") && !log.contains("x.tex"), "{log}");
    }
}

#[test]
fn tables_and_plots_compile_whatever_their_labels() {
    let (game, device) = hostile();
    let table = outcomes(&game, &device, &[], &Cancel::new()).unwrap().latex(&game);
    let notes = ["* A note".into(), HOSTILE[1].into(), HOSTILE[7].into()];
    let table = table + &tabular("l", &notes, &[vec!["heading".into()]], &notes);
    let corners = [[0, 0], [3, -1], [1, 2]].map(|at| (at.map(Into::into), at[0] > 0));
    let polygons = [1, 7].map(|at| Polygon::new(HOSTILE[at], corners.clone())).into();
    let plot = Plot { players: [0, 1], polygons }.tikz(&game).source;
    assert!(table.is_ascii() && plot.is_ascii() && plot.contains("coincide"));
    if installed("pdflatex") {
        for source in
            [format!("\\documentclass{{article}}\\begin{{document}}{table}\\end{{document}}"), plot]
        {
            let log = compiled(&source);
            assert!(!log.contains("Missing character") && !log.contains("x.tex"), "{log}");
        }
    }
}
