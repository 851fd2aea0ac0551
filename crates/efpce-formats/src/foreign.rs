//! Files that are not read: what each is, and how to bring its game in.

/// Why `bytes` are no plain text, if they are of a known kind.
pub(crate) fn binary(bytes: &[u8]) -> Option<&'static str> {
    let names = |part: &[u8]| bytes[..bytes.len().min(4096)].windows(part.len()).any(|w| w == part);
    Some(match bytes {
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => {
            "this is a NumPy array (.npy), which is not read. If it holds one array of payoffs per \
             player, write an .nfg with pygambit.Game.from_arrays(*numpy.load(FILE)).to_nfg(OUT); \
             save one matrix as a table with numpy.savetxt"
        }
        [b'P', b'K', 3, 4, ..] if names(b".npy") => {
            "this is an archive of NumPy arrays (.npz), which is not read: write an .nfg from the \
             players' arrays with pygambit.Game.from_arrays(…).to_nfg(OUT)"
        }
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            "the file is a zip archive or an office document that is not read; save a spreadsheet as \
             .xlsx, .ods or CSV"
        }
        [b'{', b'\\', b'r', b't', b'f', ..] => "the file is rich text (RTF); save it as plain text",
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "the file is UTF-32; save it as UTF-8",
        _ => return None,
    })
}

/// Which other program's game `text` is, if it shows that.
pub(crate) fn game(text: &str) -> Option<&'static str> {
    let start = text.trim_start();
    let first =
        text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'))?;
    if start.starts_with('<') && start.contains("<gte") {
        Some(
            "this is a game of Game Theory Explorer (XML), which is not read: copy its two payoff \
             matrices into a text file, with a blank line between them, or write its tree as .efg or RON",
        )
    } else if start.starts_with("#AGG") || start.starts_with("#BAGG") {
        Some(
            "this is an action-graph game (.agg or .bagg), which is not read: open it in pygambit \
             and save its strategic form as .nfg",
        )
    } else if first.ends_with("game with payoff matrices:") {
        Some(
            "this is how nashpy prints a game, which is not read: delete its first line, which leaves \
             two matrices, or pass the nashpy.Game itself to efpce in Python",
        )
    } else if first.starts_with("node /") {
        Some(
            "this is a LiteEFG game (.game), which is not read: export the OpenSpiel game that it came \
             from as .efg, with open_spiel.python.algorithms.gambit.export_gambit, or write its tree as RON",
        )
    } else if is_tracer(first, text) {
        Some(
            "this is a GameTracer game (.gam), which is not read: it lists the payoffs player by \
             player; list them cell by cell, in the same order of cells, in an .nfg",
        )
    } else {
        None
    }
}

/// The number of players on a line of its own, each one's number of actions, and all their payoffs.
fn is_tracer(first: &str, text: &str) -> bool {
    let Ok(players @ 2..) = first.parse::<usize>() else { return false };
    let mut words = text.split_whitespace().skip(1);
    let mut payoffs = Some(players);
    for word in words.by_ref().take(players) {
        payoffs = payoffs.and_then(|product| product.checked_mul(word.parse().ok()?));
    }
    payoffs.is_some_and(|payoffs| payoffs > 0 && payoffs == words.count())
}
