//! Text that stays text in TeX: labels reach it only as letters, digits and commands of our own choosing.

/// Defines the command that [`escaped`] uses for letters that are not in TeX's own fonts.
pub(crate) const FOREIGN_LETTERS: &str = r##"% \efpcechar{hex} is that letter if the engine and the font have it, and else its code point.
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
pub(crate) fn native(letter: char) -> Option<String> {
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

/// `text` as TeX. A minus before a number is set as one.
pub(crate) fn escaped(text: &str) -> String {
    let letter = |c: char| native(c).unwrap_or_else(|| format!("\\efpcechar{{{:04X}}}", c as u32));
    let (mark, text) = text.split_at(if text.starts_with('≈') { '≈'.len_utf8() } else { 0 });
    let (sign, rest) = match text.strip_prefix('-') {
        Some(rest) if rest.starts_with(|c: char| c.is_ascii_digit()) => ("$-$", rest),
        _ => ("", text),
    };
    mark.chars().map(letter).chain([sign.into()]).chain(rest.chars().map(letter)).collect()
}

/// A `tabular` that needs no package. It has these `columns`, and the first of `rows`
/// as their heading. The lines `above` and `below` span them all.
pub fn tabular(columns: &str, above: &[String], rows: &[Vec<String>], below: &[String]) -> String {
    let row = |cells: &Vec<String>| {
        cells.iter().map(|cell| escaped(cell)).collect::<Vec<_>>().join(" & ")
    };
    let across = |line: &String| {
        format!("\\multicolumn{{{}}}{{p{{30em}}}}{{{}}}", rows[0].len(), escaped(line))
    };
    let (heading, body) = rows.split_at(1);
    let parts: [Vec<String>; 4] = [
        above.iter().map(across).collect(),
        heading.iter().map(row).collect(),
        body.iter().map(row).collect(),
        below.iter().map(across).collect(),
    ];
    let parts =
        parts.map(|lines| lines.into_iter().map(|line| line + " \\\\\n").collect::<String>());
    let table =
        format!("\\begin{{tabular}}{{{columns}}}\n{}\\end{{tabular}}\n", parts.join("\\hline\n"));
    if table.contains("\\efpcechar") { FOREIGN_LETTERS.to_owned() + &table } else { table }
}
