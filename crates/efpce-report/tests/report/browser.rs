//! The page, in headless Chromium and Firefox.
//!
//! Without one of them on `PATH` these tests say so and pass, unless `EFPCE_REQUIRE_TOOLS` is set.

use efpce_game::{Component, Device, Game, printable};
use efpce_num::Cancel;
use efpce_report::{Plot, Polygon, html, svg};
use serde_json::{Value, json};

use crate::browsers::driven;
use crate::common::{
    HOSTILE, best_sheriff, evenly, fixture, game, hostile, node_after, pooling, random_device,
};

/// Widths in pixels.
const LAPTOP: usize = 1366;
const PHONE: usize = 390;
const PAPER: usize = 700;

fn page(game: &Game, device: &Device) -> String {
    let corners = [([0.into(), 0.into()], true), ([3.into(), 1.into()], false)];
    let plot = Plot { players: [0, 1], polygons: vec![Polygon::new(HOSTILE[0], corners)] };
    html(
        game,
        device,
        None,
        false,
        &efpce_report::Extras { plot, ladder: Vec::new(), ..Default::default() },
        &Cancel::new(),
        &Cancel::new(),
    )
    .unwrap()
}

fn check(page: &str, script: &str, expected: &Value) {
    check_at(LAPTOP, page, script, expected);
}

fn check_at(width: usize, page: &str, script: &str, expected: &Value) {
    for (browser, found) in driven(page, width, script) {
        assert_eq!(&found, expected, "in {browser}");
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
        choose("K");
        return [clicked, pressed, cases(), all(".plot circle").length > 0];"#;
    let expected = json!([
        [
            [
                "Told c|On the path. Probability 2/3, once here.|a, m|1/2|a, n|1/2|c advised|3/2|d|3/2|\
             Obeying ties with d, at every small ε.",
                "Told d|On the path. Probability 1/3, once here.|a, m|1|a, n|0|c|2|d advised|3|\
             Obeying beats c by 1, at order ε⁰.",
            ],
            2
        ],
        ["Told p|Off the path, after 1 tremble. Probability 1, once here.|o|0|p advised|1|\
          Obeying beats o by 1, at order ε⁰."],
        ["Told e|Off the path, after 2 trembles. Probability 1, once here.|e advised|1/2|f|0|\
          Obeying beats f by 1/2, at order ε⁰."],
        true,
    ]);
    check(&page(&game, &device), script, &expected);
}

#[test]
fn a_matrix_game_shows_its_joint_probabilities() {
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
        const tree = one("#tree");
        const [top, folds] = [clashes(tree.firstChild), all("[data-fold]").length];
        press(all("[data-fold]")[3], "Enter");
        const opened = [clashes(tree.firstChild), !one("#trail").hidden];
        press(tree, "Escape");
        const back = frame.contentDocument.activeElement === all("[data-fold]")[3];
        const list = one("#infosets");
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
    for (_, found) in driven(&page(&game, &device), LAPTOP, &script) {
        assert_eq!((&found[0], &found[1]), (&json!(0), &json!(2)), "{found}");
        for (at, label) in HOSTILE.iter().enumerate() {
            let shown = printable(label).replace('\u{ffff}', "\\u{ffff}");
            assert_eq!(found[2][at], format!("Told {shown}"));
            assert!(
                [3, 4].iter().all(|&list| found[list].as_array().unwrap().contains(&json!(shown)))
            );
        }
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

#[test]
fn the_first_screen_says_what_is_played() {
    let (game, device) = best_sheriff();
    let script = r##"
        const inView = (each) => each.getBoundingClientRect().bottom < 700;
        const rows = all("#play tbody tr").filter(inView).map((row) => texts("th, td", row).join("|"));
        return [rows.length, rows[0], texts("#play .note"), broken()];"##;
    let note =
        "A small weight of ≈7.2e-7 (26 components) on a strict equilibrium only breaks ties.";
    for width in [LAPTOP, PHONE] {
        let expected = json!([4, "load 1, offer 1, inspect|≈0.367|-1|1", [note], []]);
        check_at(width, &page(&game, &device), script, &expected);
    }
}

#[test]
fn terms_are_explained_where_they_are_first_used_and_trembles_are_shown() {
    let (game, device) = best_sheriff();
    let script = r##"
        const first = (term) => all(".card").find((card) => card.innerText.includes(term)).innerText;
        return [["EFCE", "An EFCE, or"], ["limit device", "A limit device is"], ["order ε⁰", "order ε⁰ stays"]]
            .map(([term, meaning]) => first(term).includes(meaning)).concat(all("#trembles").length);"##;
    check(&page(&game, &device), script, &json!([true, true, true, 0]));
    let (game, device) = pooling();
    let expected = json!(["Sender at strong: beer", "ε²", "Every other move", "ε"]);
    check(&page(&game, &device), r##"return texts("#trembles th, #trembles td");"##, &expected);
}

/// Sheriff has 24 leaves and Kuhn 30. Four of Sheriff's are played, by nine edges.
#[test]
fn small_trees_are_whole_with_their_payoffs() {
    let script = r##"
        const right = one("#tree").getBoundingClientRect().right;
        const payoffs = all("#tree text").filter((text) => /^-?\d+$/.test(text.textContent) && !text.previousSibling?.matches("rect"));
        return [all("[data-fold]").length, payoffs.length, payoffs.every((text) => text.getBoundingClientRect().right <= right)];"##;
    let (sheriff, device) = best_sheriff();
    check(&page(&sheriff, &device), script, &json!([0, 48, true]));
    let script_for_edges = format!(
        r##"const played = all("#tree g[stroke]:not([stroke-dasharray], .s-faint, .s-muted) path");
        return [played.length, one("[data-probability='{}']").textContent];"##,
        node_after(&sheriff, "load 2, offer 1, accept")
    );
    check(&page(&sheriff, &device), &script_for_edges, &json!([9, "≈0.909"]));
    let kuhn = game("kuhn");
    check(&page(&kuhn, &random_device(&kuhn, 1, 0)), script, &json!([0, 60, true]));
}

/// Kuhn's equilibrium with α = 0: the first player always checks; the second bets with K, and a third
/// of the time with J.
fn kuhn_equilibrium() -> (Game, Device) {
    let game = game("kuhn");
    let advice = r#"(recommend: {"J": "check", "Q": "check", "K": "check", "J: check bet": "fold",
        "Q: check bet": {"fold": "2/3", "call": "1/3"}, "K: check bet": "call",
        "J: check": {"check": "2/3", "bet": "1/3"}, "Q: check": "check", "K: check": "bet",
        "J: bet": "fold", "Q: bet": {"fold": "2/3", "call": "1/3"}, "K: bet": "call"})"#;
    let device = efpce_formats::read_device("kuhn.ron", advice.as_bytes(), &game).unwrap();
    (game, device)
}

#[test]
fn the_list_leads_to_the_likeliest_node_and_the_panel_has_probabilities_given_the_infoset() {
    let (game, device) = kuhn_equilibrium();
    let script = r##"
        choose("J: check bet");
        const first = [Number(one("[aria-current=true]").dataset.node), texts("#reasons .beliefs td")];
        choose("Q: check bet");
        const second = texts("#reasons > p, #reasons h4, #reasons .arrival");
        choose("Q: bet");
        return [first, second, texts("#reasons .arrival")[0]];"##;
    let expected = json!([
        [node_after(&game, "J, K, check, bet"), ["J, K, check, bet", "1", "J, Q, check, bet", "0"]],
        [
            "Reached with probability 2/9.",
            "Told fold",
            "On the path. Probability 2/3, once here.",
            "Told call",
            "On the path. Probability 1/3, once here."
        ],
        "Off the path, after 1 tremble. Probability 2/3, once here.",
    ]);
    check(&page(&game, &device), script, &expected);
    let (game, device) = best_sheriff();
    let expected = json!(["Told load 1", "Told load 3"]);
    check(&page(&game, &device), r##"return texts("#reasons h4").slice(0, 2);"##, &expected);
}

/// Each deal of three-player Kuhn is played, so no line to a fold is faint or dashed.
#[test]
fn play_goes_on_into_a_fold() {
    let game = game("kuhn,players=3");
    let script = r##"
        const tips = all("[data-fold] path").map((path) => path.getBoundingClientRect());
        const lines = all("#tree g[stroke]:not([stroke-dasharray], .s-faint) path").map((path) => path.getBoundingClientRect());
        const touches = (tip) => lines.some((line) => line.right >= tip.left && line.top > tip.top && line.bottom < tip.bottom);
        return [tips.length, tips.filter(touches).length];"##;
    check(&page(&game, &random_device(&game, 2, 0)), script, &json!([24, 24]));
}

#[test]
fn back_and_reload_keep_the_selection_and_the_fold() {
    let game = game("kuhn,players=3");
    let script = r##"
        const state = () => [one("#infosets").selectedOptions[0].text, ...texts("#reasons h3, #after")].join("|");
        const page = () => frame.contentWindow;
        choose("K: check bet");
        const first = state();
        choose("Q: bet");
        const second = state();
        page().history.back();
        await next(page(), "popstate");
        const states = [state()];
        page().location.reload();
        await next(frame, "load");
        states.push(state());
        page().location.href = "elsewhere.html";
        await next(frame, "load");
        history.back();
        await next(frame, "load");
        states.push(state());
        return [first !== second, first.split("K: check bet").length, one("#trail").hidden, states.map((each) => each === first)];"##;
    let expected = json!([true, 3, false, [true, true, true]]);
    check(&page(&game, &random_device(&game, 2, 0)), script, &expected);
}

#[test]
fn leduc_is_small_and_can_be_searched_and_its_labels_differ() {
    let game = game("leduc");
    let page = page(&game, &random_device(&game, 1, 0));
    assert!(page.len() < 2_000_000, "{}", page.len());
    let script = r##"
        const search = one("#search");
        search.value = "ks bet raise call JH";
        search.dispatchEvent(new Event("input"));
        const found = [all("option").length, texts("#reasons h3")[0].includes("Ks: bet raise call [Jh]")];
        const distinct = (key) => new Set(all("#tree [data-infoset]").map(key)).size;
        const differ = distinct((each) => each.dataset.infoset) === distinct((each) => texts("text", each)[0]);
        click(all("#tree [data-infoset]").find((each) => !each.textContent.includes("Ks")));
        return [found, differ, all("option").length, search.value];"##;
    check(&page, script, &json!([[6, true], true, 936, ""]));
}

#[test]
fn a_phone_has_readable_text_and_keeps_the_names_of_rows() {
    let game = game("kuhn,players=3");
    let script = r##"
        const size = () => 12 * one("#tree svg").getBoundingClientRect().width / one("#tree svg").getAttribute("width");
        const sizes = [size()];
        click(one("[data-fold]"));
        sizes.push(size());
        const [table, name] = [one("#device .scroll"), one("#device tbody th")];
        table.scrollLeft = 1000;
        const stays = name.getBoundingClientRect().left >= table.getBoundingClientRect().left - 1;
        return [Math.min(...sizes) >= 10, table.scrollLeft > 0, stays, one("html").scrollWidth <= 390, broken()];"##;
    let expected = json!([true, true, true, true, []]);
    check_at(PHONE, &page(&game, &random_device(&game, 6, 0)), script, &expected);
}

#[test]
fn paper_has_every_leaf_and_breaks_no_word() {
    let script = r##"
        print();
        const printed = (selector) => all(selector).filter((each) => each.checkVisibility());
        const right = one("main").getBoundingClientRect().right + 1;
        const cut = printed("table, svg").filter((each) => each.getBoundingClientRect().right > right);
        return [printed("#game circle[r='2.5']").length, printed(".components thead small").length, cut.length, broken()];"##;
    let (sheriff, device) = best_sheriff();
    check_at(PAPER, &page(&sheriff, &device), script, &json!([24, 9, 0, []]));
    let kuhn = game("kuhn,players=3");
    let halves =
        [0, 1].map(|action| Component::pure(efpce_num::Rational::new(1, 2), vec![action; 48]));
    check_at(PAPER, &page(&kuhn, &Device::new(halves.into())), script, &json!([312, 2, 0, []]));
}

#[test]
fn what_is_scrolled_out_of_sight_is_announced() {
    let script = r##"
        const hides = (box) => box.scrollHeight > box.clientHeight + 4;
        const hasCue = (box) => frame.contentWindow.getComputedStyle(box, "::after").visibility === "visible";
        const boxes = all(".scroll, #why").filter(hides);
        const cues = boxes.map(hasCue);
        for (const box of boxes) {
            box.scrollTop = box.scrollHeight;
            box.dispatchEvent(new Event("scroll"));
        }
        return [all("#advice .scroll").filter(hides).length, boxes.length > 0, cues.every(Boolean), boxes.some(hasCue)];"##;
    for (spec, long_tables) in [("kuhn,players=3", 0), ("leduc", 2)] {
        let game = game(spec);
        let page = page(&game, &random_device(&game, 1, 0));
        for width in [1280, PHONE] {
            check_at(width, &page, script, &json!([long_tables, true, true, false]));
        }
    }
}

#[test]
fn a_search_prefers_the_exact_name_knows_the_players_and_is_one_step_back() {
    let (game, device) = kuhn_equilibrium();
    let script = r##"
        choose("Q: check bet");
        type("K: bet");
        const found = [selected()];
        frame.contentWindow.history.back();
        await next(frame.contentWindow, "popstate");
        found.push(selected());
        type("Kz");
        found.push(selected());
        type("player 2");
        return [found, texts("option").map((text) => text[0]).join("")];"##;
    let expected = json!([["2 · K: bet", "1 · Q: check bet", "1 · Q: check bet"], "222222"]);
    check(&page(&game, &device), script, &expected);
}

#[test]
fn a_long_table_starts_with_the_first_moves_is_filtered_and_is_one_tab_stop() {
    let game = game("leduc");
    let script = r##"
        const rows = () => texts("#advice tr:not([hidden]) a bdi");
        const first = rows().slice(0, 6).sort();
        const stops = all("#advice *").filter((each) => each.tabIndex >= 0).length;
        type("ks bet raise call jh", one("#advice input"));
        const filtered = rows().length;
        press(one("#advice .tall"), "ArrowDown");
        const focused = texts("bdi", frame.contentDocument.activeElement);
        type("Ks");
        return [first, stops, filtered, focused, selected(), one("option").text, rows().every((name) => name.includes("Ks"))];"##;
    let first = ["Jh", "Js", "Kh", "Ks", "Qh", "Qs"];
    let expected = json!([first, 3, 6, ["Ks: bet raise call [Jh]"], "1 · Ks", "1 · Ks", true]);
    check(&page(&game, &random_device(&game, 1, 0)), script, &expected);
}

/// Only the strict part loads 0. Any other component takes one tremble to do so.
#[test]
fn the_components_follow_the_plays_and_the_panel_puts_trembles_before_the_strict_part() {
    let (game, device) = best_sheriff();
    let script = r##"
        choose("load 0");
        const trembled = all("#reasons .case").filter((each) => each.textContent.includes("by trembling"));
        const sum = trembled.reduce((sum, each) => sum + Number(/Probability ≈?([\d.]+)/.exec(each.textContent)[1]), 0);
        return [all(".card").slice(0, 4).map(({ id }) => id), trembled[0] === one(".case") && trembled.every((each) => each.textContent.includes("Off the path")), sum.toFixed(2), /\d{4}(\.\d+)?ε/.test(texts(".arrival").join().replace(/\.\d+/g, ""))];"##;
    let expected = json!([["play", "guarantee", "device", "advice"], true, "1.00", false]);
    check(&page(&game, &device), script, &expected);
}

#[test]
fn the_selection_and_its_heading_are_both_in_view() {
    let (game, device) = kuhn_equilibrium();
    let script = r##"
        const seen = () => [one("[aria-current=true]"), one("#reasons h3")].every(isSeen);
        const found = [];
        for (const at of [0, -1]) {
            const { infoset, node } = all("#tree [data-infoset]").at(at).dataset;
            frame.src = "elsewhere.html";
            await next(frame, "load");
            frame.src = `page.html#infoset-${infoset}/node-${node}/fold-0`;
            await next(frame, "load");
            found.push(seen());
        }
        choose("Q: check bet");
        one("#why").scrollTop = 1000;
        node("2 · Q: bet").scrollIntoView({ block: "center", inline: "center" });
        click(node("2 · Q: bet"));
        return [...found, seen()];"##;
    for width in [1280, PHONE] {
        check_at(width, &page(&game, &device), script, &json!([true, true, true]));
    }
}

#[test]
fn kuhn_fits_a_laptop_and_a_finger_hits_its_nodes() {
    let (game, device) = kuhn_equilibrium();
    let page = page(&game, &device);
    let script = r##"return one("#tree").scrollWidth - one("#tree").clientWidth;"##;
    check_at(1280, &page, script, &json!(0));
    // The taps are 44 pixels apart.
    let script = r##"
        return [-22, 22].map((offset) => {
            choose("J");
            const { x, y, width, height } = node("1 · Q").getBoundingClientRect();
            const at = { clientX: x + width / 2, clientY: y + height / 2 + offset, bubbles: true };
            one("#tree svg").dispatchEvent(new MouseEvent("click", at));
            return selected();
        });"##;
    check_at(PHONE, &page, script, &json!(["1 · Q", "1 · Q"]));
}
