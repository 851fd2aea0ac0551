//! Families of games, their parameters, and the values that a user gives them.

use efpce_game::Game;

use crate::ZooError;

/// A family of games, such as Leduc poker.
#[derive(Clone, Copy, Debug)]
pub struct Family {
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) parameters: &'static [Parameter],
    pub(crate) build: fn(&Values) -> Result<Game, ZooError>,
}

/// A setting that picks a game from a [`Family`].
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    name: &'static str,
    summary: &'static str,
    /// A value, or words for one that the family works out from the other parameters.
    default: &'static str,
    domain: Domain,
}

#[derive(Clone, Copy, Debug)]
enum Domain {
    Number(u64, u64),
    Switch,
    Word(&'static [&'static str]),
}

/// The values of a family's parameters, checked against their ranges.
pub(crate) struct Values<'a> {
    family: &'a Family,
    given: Vec<Option<u64>>,
}

/// The family called `name`, in either letter case and with `-` for `_`.
pub(crate) fn named<'a>(name: &str, families: &'a [Family]) -> Result<&'a Family, ZooError> {
    let known = || families.iter().map(Family::name);
    let found = known().position(|known| known == normalised(name));
    found.map(|index| &families[index]).ok_or_else(|| ZooError::UnknownFamily {
        name: name.into(),
        hint: hint(name, known().collect()),
    })
}

fn normalised(name: &str) -> String {
    name.to_lowercase().replace('-', "_")
}

fn hint(name: &str, known: Vec<&str>) -> String {
    let name: String = normalised(name).chars().take(64).collect();
    let scored = known.iter().map(|known| (strsim::jaro_winkler(&name, known), known));
    match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
        None => "it takes none".into(),
        Some((score, close)) if score > 0.85 => format!("did you mean {close}?"),
        Some(_) => format!("choose from {}", known.join(", ")),
    }
}

impl Family {
    /// The name that [`generate`](crate::generate) takes.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What the games are, in one line.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// The settings that it takes.
    pub fn parameters(&self) -> &'static [Parameter] {
        self.parameters
    }

    pub(crate) fn generate<'a>(
        &self,
        pairs: impl Iterator<Item = &'a str>,
    ) -> Result<Game, ZooError> {
        let mut given = vec![None; self.parameters.len()];
        for pair in pairs {
            let (name, text) =
                pair.split_once('=').ok_or_else(|| ZooError::NotAPair(pair.into()))?;
            let index = self.position(&normalised(name)).ok_or_else(|| self.unknown(name))?;
            let parameter = &self.parameters[index];
            let value = parameter.read(text).ok_or_else(|| ZooError::BadValue {
                name: parameter.name,
                value: text.into(),
                range: parameter.range(),
            })?;
            if given[index].replace(value).is_some() {
                return Err(ZooError::Repeated(parameter.name));
            }
        }
        (self.build)(&Values { family: self, given })
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.parameters.iter().position(|parameter| parameter.name == name)
    }

    fn unknown(&self, name: &str) -> ZooError {
        let hint = hint(name, self.parameters.iter().map(Parameter::name).collect());
        ZooError::UnknownParameter { family: self.name, name: name.into(), hint }
    }
}

impl Parameter {
    pub(crate) const fn number(
        name: &'static str,
        default: &'static str,
        (least, most): (u64, u64),
        summary: &'static str,
    ) -> Self {
        Self { name, summary, default, domain: Domain::Number(least, most) }
    }

    pub(crate) const fn switch(
        name: &'static str,
        default: &'static str,
        summary: &'static str,
    ) -> Self {
        Self { name, summary, default, domain: Domain::Switch }
    }

    /// A choice among `words`, by default the first.
    pub(crate) const fn word(
        name: &'static str,
        words: &'static [&'static str],
        summary: &'static str,
    ) -> Self {
        Self { name, summary, default: words[0], domain: Domain::Word(words) }
    }

    /// The name before the `=`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it sets, in a few words.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// Its value when none is given, for people to read: `2`, `no` or `players+1`.
    pub fn default(&self) -> &'static str {
        self.default
    }

    /// The values that it takes, for people to read: `2 to 10` or `yes or no`.
    pub fn range(&self) -> String {
        match self.domain {
            Domain::Number(least, most) => format!("{least} to {most}"),
            Domain::Switch => "yes or no".into(),
            Domain::Word(words) => words.join(" or "),
        }
    }

    fn read(&self, text: &str) -> Option<u64> {
        let text = text.to_lowercase();
        match self.domain {
            Domain::Number(least, most) => text.parse().ok().filter(|n| (least..=most).contains(n)),
            Domain::Switch => match text.as_str() {
                "yes" | "true" | "1" => Some(1),
                "no" | "false" | "0" => Some(0),
                _ => None,
            },
            Domain::Word(words) => words.iter().position(|word| *word == text).map(|i| i as u64),
        }
    }

    fn show(&self, value: u64) -> String {
        match self.domain {
            Domain::Number(..) => value.to_string(),
            Domain::Switch => if value == 1 { "yes" } else { "no" }.into(),
            Domain::Word(words) => words[value as usize].into(),
        }
    }
}

impl Values<'_> {
    /// The value given, or else the default unless that is for the family to work out.
    pub(crate) fn optional(&self, name: &str) -> Option<u64> {
        let index = self.family.position(name).expect("families ask for their own parameters");
        let parameter = &self.family.parameters[index];
        self.given[index].or_else(|| parameter.read(parameter.default))
    }

    /// A number, or the position of a word.
    pub(crate) fn get(&self, name: &str) -> usize {
        self.optional(name).expect("the default is in range") as usize
    }

    pub(crate) fn is_on(&self, name: &str) -> bool {
        self.get(name) == 1
    }

    /// `name`, followed by the parameters that differ from their defaults.
    pub(crate) fn title(&self, name: &str) -> String {
        let pairs = self.family.parameters.iter().zip(&self.given);
        let changed: Vec<String> = pairs
            .filter_map(|(parameter, given)| {
                let value = parameter.show((*given)?);
                (value != parameter.default).then(|| format!("{}={value}", parameter.name))
            })
            .collect();
        if changed.is_empty() { name.into() } else { format!("{name} ({})", changed.join(", ")) }
    }
}
