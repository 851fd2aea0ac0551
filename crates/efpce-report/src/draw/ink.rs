//! The palette. Colour only repeats what numbers and line patterns already say.

/// A colour, by its use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ink(usize);

/// The name, and the light and dark colours, of each ink. All but `paper` and `faint` have a
/// contrast of 4.5 or more with the paper.
const INKS: [(&str, &str, &str); 10] = [
    ("paper", "FFFFFF", "12161C"),
    ("text", "1B2129", "E8ECF1"),
    ("muted", "5F6975", "9BA6B4"),
    ("faint", "B4BCC6", "4D5866"),
    ("blue", "0B66B2", "6CB4F5"),
    ("orange", "BD5200", "F5A354"),
    ("green", "00795C", "4FCFA6"),
    ("purple", "96459B", "DC9BE0"),
    ("olive", "756A00", "D6CB58"),
    ("red", "B52F45", "F58F9E"),
];

impl Ink {
    pub(crate) const PAPER: Self = Self(0);
    pub(crate) const TEXT: Self = Self(1);
    pub(crate) const MUTED: Self = Self(2);
    pub(crate) const FAINT: Self = Self(3);

    pub(crate) fn player(player: usize) -> Self {
        Self(4 + player % (INKS.len() - 4))
    }

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (0..INKS.len()).map(Self)
    }

    pub(crate) fn name(self) -> &'static str {
        INKS[self.0].0
    }

    pub(crate) fn light(self) -> &'static str {
        INKS[self.0].1
    }

    pub(crate) fn dark(self) -> &'static str {
        INKS[self.0].2
    }
}
