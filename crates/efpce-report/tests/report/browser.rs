//! The page, in headless Chromium.
//!
//! Without `chromium` on `PATH` these tests say so and pass, unless `EFPCE_REQUIRE_TOOLS` is set.

use std::process::Command;

use efpce_game::{Device, Game, printable};
use efpce_num::Cancel;
use efpce_report::{Polygon, html, svg};
use serde_json::{Value, json};

use crate::common::{HOSTILE, evenly, fixture, game, hostile, installed, random_device};

const FLAGS: [&str; 8] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--dump-dom",
];

fn page(game: &Game, device: &Device) -> String {
    let corners = [([0.into(), 0.into()], true), ([3.into(), 1.into()], false)];
    html(game, device, None, &[Polygon::new(HOSTILE[0], corners)], &Cancel::new(), &Cancel::new())
        .unwrap()
}

/// What `script` returns when it runs at the end of `page`; `None` if there is no browser.
fn driven(page: &str, script: &str) -> Option<Value> {
    if !installed("chromium") {
        return None;
    }
    let folder = tempfile::tempdir().unwrap();
    let (file, helpers) = (folder.path().join("page.html"), include_str!("browser.js"));
    std::fs::write(&file, format!("{page}<script>{helpers}drive(() => {{{script}}})</script>"))
        .unwrap();
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
    let run = Command::new("chromium")
        .args(FLAGS)
        .args(is_root.then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
        .arg(format!("file://{}", file.display()))
        .output()
        .unwrap();
    let dom = String::from_utf8_lossy(&run.stdout);
    let (_, result) = dom.split_once("<body>RESULT[").unwrap_or_else(|| {
        panic!("the script did not run: {}", String::from_utf8_lossy(&run.stderr))
    });
    let bytes = result.split(']').next().unwrap().split(',').map(|byte| byte.parse().unwrap());
    Some(serde_json::from_slice(&bytes.collect::<Vec<u8>>()).unwrap())
}

fn check(page: &str, script: &str, expected: &Value) {
    if let Some(found) = driven(page, script) {
        assert_eq!(&found, expected);
    }
}

/// The numbers are those derived in `explain::figure_1`.
#[test]
fn selecting_an_infoset_shows_its_numbers() {
    let (game, device) = fixture("figure1.thirds");
    let script = r#"
        click(node("1 · J"));
        const clicked = [cases(), all("[aria-pressed=true]").length];
        press(node("2 · Y"), "Enter");
        const pressed = cases();
        const list = document.getElementById("infosets");
        list.selectedIndex = 2;
        list.dispatchEvent(new Event("change"));
        return [clicked, pressed, cases(), all(".plot polygon").length > 0];"#;
    let expected = json!([
        [
            [
                "Told c|On the path: no slip, probability 2/3.|a, m|1/2|a, n|1/2|c advised|3/2|d|3/2|\
             Obeying ties with d, at every small ε.",
                "Told d|On the path: no slip, probability 1/3.|a, m|1|a, n|0|c|2|d advised|3|\
             Obeying beats c by 1, at order ε⁰.",
            ],
            2
        ],
        ["Told p|Off the path: 1 slip, probability ε.|o|0|p advised|1|\
          Obeying beats o by 1, at order ε⁰."],
        ["Told e|Off the path: 2 slips, probability ε².|e advised|1/2|f|0|\
          Obeying beats f by 1/2, at order ε⁰."],
        true,
    ]);
    check(&page(&game, &device), script, &expected);
}

#[test]
fn a_matrix_game_shows_its_joint_odds() {
    let device = evenly(&[&[0, 0], &[0, 1], &[0, 1], &[1, 0]]);
    let script = r#"return texts(".matrix td b, .matrix td small");"#;
    let expected = json!(["1/4", "5, 5", "1/2", "2, 6", "1/4", "6, 2", "0", "0, 0"]);
    check(&page(&game("correlation_helps"), &device), script, &expected);
}

#[test]
fn leduc_opens_folded_and_unfolds() {
    let game = game("leduc");
    let script = r##"
        const small = all("*").length < 15000;
        const tree = document.getElementById("tree");
        const [top, folds] = [clashes(tree.firstChild), all("[data-fold]").length];
        press(all("[data-fold]")[3], "Enter");
        const opened = [clashes(tree.firstChild), !document.getElementById("trail").hidden];
        press(tree, "Escape");
        const back = document.activeElement === all("[data-fold]")[3];
        const list = document.getElementById("infosets");
        list.selectedIndex = list.length - 1;
        list.dispatchEvent(new Event("change"));
        const found = all("[aria-pressed=true]").length > 0 && cases().length > 0;
        return [small, top, folds > 5, opened, back, list.length, found];"##;
    let expected = json!([true, [], true, [[], true], true, game.infosets().len(), true]);
    check(&page(&game, &random_device(&game, 1, 0)), script, &expected);
}

#[test]
fn hostile_labels_stay_text() {
    let (game, device) = hostile();
    let drawing =
        json!(svg(&game, Some(&device)).unwrap().source).to_string().replace('<', "\\u003c");
    let script = format!(
        r##"
        const file = new DOMParser().parseFromString({drawing}, "image/svg+xml");
        const strays = all("img, [src], [href]:not([href^='#'])").concat(all("parsererror, img", file));
        return [strays.length, all("script").length, texts("#reasons h4"), texts("text", file), texts("#tree text")];"##
    );
    let Some(found) = driven(&page(&game, &device), &script) else { return };
    assert_eq!((&found[0], &found[1]), (&json!(0), &json!(3)), "{found}");
    for (at, label) in HOSTILE.iter().enumerate() {
        let shown = printable(label).replace('\u{ffff}', "\\u{ffff}");
        assert_eq!(found[2][at], format!("Told {shown}"));
        assert!([3, 4].iter().all(|&list| found[list].as_array().unwrap().contains(&json!(shown))));
    }
}

/// Random trees include infosets that interleave, span depths, or cannot be ordered in time.
#[test]
fn nothing_overlaps_in_a_drawing() {
    let random =
        (0..24).map(|seed| format!("random,seed={seed},players=3,depth=5,stop=20,hidden=90"));
    let named = ["figure1", "kuhn", "signalling", "fitted_trembles", "goofspiel", "sheriff"];
    let games = random.chain(named.map(String::from)).map(|spec| game(&spec)).chain([hostile().0]);
    let drawn = |game: Game| svg(&game, Some(&random_device(&game, 2, 0))).unwrap().source;
    let page = format!(
        "<!doctype html><meta charset=utf-8><body>{}",
        games.map(drawn).collect::<String>()
    );
    let script = r#"
        all("svg > rect").forEach((paper) => paper.remove());
        return [all("svg").length, all("svg").flatMap(clashes)];"#;
    check(&page, script, &json!([31, []]));
}
