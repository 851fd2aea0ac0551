//! Tables in LaTeX: `array`, `tabular`, matrices, and the `game` of the packages sgame and sgamevar.

use super::grid::{FILLER, Grid, PARTING};

/// The environments that hold a table, each with the number of its arguments.
const TABLES: [(&str, usize); 7] = [
    ("array", 1),
    ("tabular", 1),
    ("tabular*", 2),
    ("game", 2),
    ("matrix", 0),
    ("pmatrix", 0),
    ("bmatrix", 0),
];

/// The commands that only change the look, by the number of arguments that go with them. Any other
/// stays in its cell, which is then no payoff.
const LOOKS: [&str; 3] = [
    "hline toprule midrule bottomrule left right quad underline overline boxed fbox text textbf \
     textit textrm emph mathbf mathit mathrm boldsymbol bm bf it",
    "cline cmidrule cellcolor color textcolor phantom hphantom rotatebox",
    "multirow",
];

/// The grid of `text`, if it has such an environment. All around it is skipped.
pub(super) fn grid(text: &str) -> Option<Grid<'_>> {
    if !text.contains("\\begin{") {
        return None;
    }
    let plain = vec![FILLER; text.len()];
    let mut latex = Latex { text, at: 0, plain, is_inside: false, is_found: false, players: None };
    let mut skipped = None;
    while let Some(c) = text[latex.at..].chars().next() {
        let start = latex.at;
        latex.at += c.len_utf8();
        match c {
            '\\' => latex.command(start),
            '%' => {
                let comment = text[start..].split('\n').next().unwrap_or_default();
                skipped = skipped.or(comment.contains(char::is_numeric).then_some(start));
                latex.at = start + comment.len();
            }
            _ if !latex.is_inside => skipped = skipped.or(c.is_numeric().then_some(start)),
            '&' => latex.plain[start] = PARTING,
            '\n' | '~' => latex.plain[start] = b' ',
            '$' | '{' | '}' => {}
            _ => latex.put(start, &text[start..latex.at]),
        }
    }
    // Without its end, the last rows may be lost.
    let plain = String::from_utf8_lossy(&latex.plain);
    let grid = || Grid { skipped, players: latex.players, ..Grid::cut(text, &plain, PARTING) };
    (latex.is_found && !latex.is_inside).then(grid)
}

struct Latex<'a> {
    text: &'a str,
    at: usize,
    plain: Vec<u8>,
    is_inside: bool,
    is_found: bool,
    players: Option<[String; 2]>,
}

impl<'a> Latex<'a> {
    fn put(&mut self, at: usize, text: &str) {
        self.plain[at..at + text.len()].copy_from_slice(text.as_bytes());
    }

    /// Takes the argument in these brackets, if one is next.
    fn argument(&mut self, [open, close]: [char; 2]) -> Option<&'a str> {
        let rest = self.text[self.at..].trim_start_matches(' ').strip_prefix(open)?;
        let mut depth = 1;
        let (end, _) = rest.char_indices().take(256).find(|&(_, c)| {
            depth += i32::from(c == open) - i32::from(c == close);
            depth == 0
        })?;
        self.at = self.text.len() - rest.len() + end + 1;
        Some(&rest[..end])
    }

    fn group(&mut self) -> &'a str {
        self.argument(['{', '}']).unwrap_or_default()
    }

    fn skip_arguments(&mut self, count: usize) {
        for _ in 0..count {
            self.argument(['[', ']']);
            // The width of a `\multirow` may be a bare star.
            match self.text[self.at..].starts_with('*') {
                true => self.at += 1,
                false => _ = self.group(),
            }
        }
    }

    /// Rewrites the command whose backslash is at `start`.
    fn command(&mut self, start: usize) {
        let rest = &self.text[self.at..];
        let letters = rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len());
        let name = &rest[..letters.max(rest.chars().next().map_or(0, char::len_utf8))];
        self.at += name.len();
        match name {
            "begin" | "end" => self.environment(start, name == "begin"),
            _ if !self.is_inside => {}
            "\\" => {
                self.put(start, "\n");
                // Extra space, unless it is a cell such as `[3, 1]`.
                let before = self.at;
                if !self.argument(['[', ']']).is_some_and(|it| it.ends_with(char::is_alphabetic)) {
                    self.at = before;
                }
            }
            ">" => self.plain[start] = PARTING,
            "%" | "$" | "&" | "_" | "#" | " " => self.put(start, name),
            "," | ";" | ":" | "!" | "(" | ")" => {}
            "ast" | "star" | "dagger" => self.put(start, "*"),
            "frac" | "tfrac" | "dfrac" | "nicefrac" => {
                let (top, bottom) = (self.group(), self.group());
                // `1\frac{1}{2}` must not become 11/2.
                let last = self.plain[..start].iter().rfind(|byte| ![FILLER, b' '].contains(byte));
                let plus = if last.is_some_and(u8::is_ascii_digit) { "+" } else { "" };
                self.put(start, &format!("{plus}{top}/{bottom}").replace('\n', " "));
            }
            "multicolumn" => {
                let span: usize = self.group().parse().unwrap_or(1);
                self.group();
                self.plain[start..][..span.saturating_sub(1).min(name.len())].fill(PARTING);
            }
            _ => match LOOKS.iter().position(|names| names.split(' ').any(|own| own == name)) {
                Some(arguments) => self.skip_arguments(arguments),
                None => self.put(start, &self.text[start..self.at]),
            },
        }
    }

    fn environment(&mut self, start: usize, begins: bool) {
        let name = self.group();
        let Some(&(_, arguments)) = TABLES.iter().find(|(own, _)| *own == name) else { return };
        self.put(start, "\n\n");
        (self.is_inside, self.is_found) = (begins, true);
        if begins {
            self.skip_arguments(arguments);
        }
        if begins && name == "game" {
            let mut name = || Some(self.argument(['[', ']'])?.replace('$', "").replace('~', " "));
            if let [Some(row), Some(column), _] = [name(), name(), name()] {
                self.players = Some([row, column]);
            }
        }
    }
}
