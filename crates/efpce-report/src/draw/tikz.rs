//! A scene as TikZ.
//!
//! Labels never reach TeX as anything but letters, digits and commands of our own choosing.

use super::ink::Ink;
use super::scene::{CHANCE, LEAF, Mark, PILL, Point, Scene, Shape, WEDGE, rounded, sans_width};

/// Points to a pixel, which makes the text 8 points.
const SCALE: f64 = 0.62;

pub(super) const FONT_NOTICE: &str = "Some letters are not in TeX's own fonts, and are shown by \
    their code points. To see them, compile with lualatex or xelatex and a font that has them.";

const OPENING: &str = r##"% Drawn by efpce. Compile this file, or copy its tikzpicture into a document that loads tikz.
\documentclass[tikz,border=4pt]{standalone}
\begin{document}
\begin{tikzpicture}[x=1pt, y=-1pt, font=\footnotesize, inner sep=0pt,
    infoset/.style={line width=1.3pt, line cap=round, dash pattern=on 0pt off 3pt},
    off path/.style={dash pattern=on 4.3pt off 2.5pt}]
% \efpcefit{width}{text} shrinks a text that is wider than its place.
\def\efpcefit#1#2{\sbox0{#2}\ifdim\wd0>#1pt\resizebox{#1pt}{!}{\usebox0}\else\usebox0\fi}
% \efpcechar{hex} is that letter if the engine and the font have it, and else its code point.
\def\efpcechar#1{\ifdefined\Umathchar\iffontchar\font"#1 \char"#1 \else[U+#1]\fi\else[U+#1]\fi}
"##;

/// Letters that TeX builds from an accent: the accent, the letters, and their bases.
const ACCENTED: [(&str, &str, &str); 9] = [
    ("'", "áéíóúýćńśźÁÉÍÓÚÝĆŃŚŹ", "aeiouycnszAEIOUYCNSZ"),
    ("`", "àèìòùÀÈÌÒÙ", "aeiouAEIOU"),
    ("^", "âêîôûÂÊÎÔÛ", "aeiouAEIOU"),
    ("\"", "äëïöüÿÄËÏÖÜ", "aeiouyAEIOU"),
    ("~", "ãñõÃÑÕ", "anoANO"),
    ("v", "čěňřšžČĚŇŘŠŽ", "cenrszCENRSZ"),
    ("c", "çşÇŞ", "csCS"),
    ("r", "åůÅŮ", "auAU"),
    ("H", "őűŐŰ", "ouOU"),
];

/// Letters and signs that are a command of mathematics.
const SYMBOLS: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa \
    λlambda μmu νnu ξxi πpi ρrho ςvarsigma σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma \
    ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega ≈approx ≤leq ≥geq ≠neq ×times ±pm ¬neg \
    →rightarrow ←leftarrow ↑uparrow ↓downarrow ♠spadesuit ♣clubsuit ♥heartsuit ♦diamondsuit …ldots \
    \\backslash {lbrace }rbrace |vert ~sim ·cdot";

/// `letter` in TeX's own fonts, if they have it.
fn native(letter: char) -> Option<String> {
    Some(match letter {
        'a'..='z' | 'A'..='Z' | '0'..='9' | ' ' | '.' | ',' | '/' | '(' | ')' => letter.into(),
        // Braces stop ligatures, such as -- and !`.
        '-' | '+' | '=' | '*' | '@' | ':' | ';' | '!' | '?' | '\'' | '`' | '[' | ']' => {
            format!("{{{letter}}}{{}}")
        }
        '#' | '%' | '&' | '_' => format!("\\{letter}"),
        '<' | '>' => format!("${{{letter}}}$"),
        '$' | '"' | '^' => format!("\\texttt{{\\char{}}}", letter as u32),
        '‘' => "{`}".into(),
        '’' => "{'}".into(),
        '“' => "{``}".into(),
        '”' => "{''}".into(),
        '–' | '−' => "{--}".into(),
        '—' => "{---}".into(),
        'ß' => "{\\ss}".into(),
        'æ' => "{\\ae}".into(),
        'ø' => "{\\o}".into(),
        'Ø' => "{\\O}".into(),
        'ł' => "{\\l}".into(),
        _ => {
            let accented = ACCENTED.iter().find_map(|(accent, letters, bases)| {
                let (_, base) = letters.chars().zip(bases.chars()).find(|(l, _)| *l == letter)?;
                let base = if base == 'i' { "\\i".into() } else { base.to_string() };
                Some(format!("\\{accent}{{{base}}}"))
            });
            let symbol = || SYMBOLS.split(' ').find_map(|entry| entry.strip_prefix(letter));
            accented.or_else(|| symbol().map(|name| format!("${{\\{name}}}$")))?
        }
    })
}

/// The room for `text`, whose letters may come out as code points.
pub(super) fn width(text: &str) -> f64 {
    let foreign = text.chars().filter(|&letter| native(letter).is_none()).count();
    // TeX's minus and its bold spaces are wider than those of a sans-serif font.
    let wide = text.matches(['-', '·']).count();
    sans_width(text) * 0.94 + foreign as f64 * sans_width("U+000") + wide as f64 * 4.0
}

pub(super) fn needs_fonts(scene: &Scene) -> bool {
    let pills = scene.marks.iter().filter_map(|mark| match &mark.shape {
        Shape::Pill { text, .. } => Some(text),
        _ => None,
    });
    let mut letters =
        scene.texts.iter().map(|text| &text.text).chain(pills).flat_map(|t| t.chars());
    letters.any(|letter| native(letter).is_none())
}

fn points(pixels: f64) -> f64 {
    rounded(pixels * SCALE)
}

fn point((x, y): Point) -> String {
    format!("({},{})", points(x), points(y))
}

fn colour(ink: Ink) -> String {
    format!("efpce{}", ink.name())
}

/// A node that sets `text` within `room`, anchored at `side` of its baseline.
fn label(at: Point, side: &str, ink: Ink, room: f64, style: &str, text: &str) -> String {
    let letter = |c: char| native(c).unwrap_or_else(|| format!("\\efpcechar{{{:04X}}}", c as u32));
    let words = match text.strip_prefix('-') {
        Some(rest) if rest.starts_with(|c: char| c.is_ascii_digit()) => {
            format!("$-${}", rest.chars().map(letter).collect::<String>())
        }
        _ => text.chars().map(letter).collect(),
    };
    let (at, ink, room) = (point((at.0, at.1 + 4.3)), colour(ink), points(room));
    format!(
        "\\node[{ink}, anchor=base{side}] at {at} {{\\efpcefit{{{room}}}{{{style}{words}}}}};\n"
    )
}

pub(super) fn file(scene: &Scene) -> String {
    let mut source = String::from(OPENING);
    for ink in Ink::all() {
        source += &format!("\\definecolor{{{}}}{{HTML}}{{{}}}\n", colour(ink), ink.light());
    }
    let (idle, used): (Vec<_>, Vec<_>) =
        scene.edges.iter().partition(|e| e.stroke.ink == Ink::FAINT);
    for edge in idle.into_iter().chain(used) {
        let [first, second] = edge.controls().map(point);
        source += &format!(
            "\\draw[{}, line width={}pt{}] {} .. controls {first} and {second} .. {} -- {};\n",
            colour(edge.stroke.ink),
            points(edge.stroke.width),
            if edge.stroke.dashed { ", off path" } else { "" },
            point(edge.from),
            point(edge.bend),
            point((edge.end, edge.bend.1)),
        );
    }
    for join in &scene.joins {
        let (ink, from, to) = (colour(join.ink), point(join.from), point(join.to));
        source += &format!("\\draw[{ink}, infoset] {from} -- {to};\n");
    }
    source.extend(scene.marks.iter().map(mark));
    for text in &scene.texts {
        let side = if text.right { " east" } else { " west" };
        source += &label(text.at, side, text.ink, text.width + 4.0, "", &text.text);
    }
    source + "\\end{tikzpicture}\n\\end{document}\n"
}

fn mark(mark: &Mark) -> String {
    let (x, y) = mark.at;
    let polygon = |ink: Ink, corners: &[Point]| {
        let path: String = corners.iter().map(|&corner| point(corner) + " -- ").collect();
        format!("\\fill[{}] {path}cycle;\n", colour(ink))
    };
    match &mark.shape {
        Shape::Leaf(ink) => {
            format!("\\fill[{}] {} circle ({}pt);\n", colour(*ink), point(mark.at), points(LEAF))
        }
        Shape::Chance => {
            let r = CHANCE + 1.5;
            polygon(Ink::MUTED, &[(x - r, y), (x, y - r), (x + r, y), (x, y + r)])
        }
        Shape::Pill { width, text, ink, .. } => {
            let corner = |sign: f64| point((x + sign * width / 2.0, y + sign * PILL / 2.0));
            let (fill, radius, from, to) =
                (colour(*ink), points(PILL / 2.0), corner(-1.0), corner(1.0));
            format!("\\fill[{fill}, rounded corners={radius}pt] {from} rectangle {to};\n")
                + &label(mark.at, "", Ink::PAPER, width - 8.0, "\\bfseries ", text)
        }
        Shape::Fold { text, width, .. } => {
            polygon(Ink::FAINT, &[mark.at, (x + WEDGE, y - 8.0), (x + WEDGE, y + 8.0)])
                + &label((x + WEDGE + 6.0, y), " west", Ink::MUTED, *width, "", text)
        }
    }
}
