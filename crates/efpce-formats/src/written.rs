//! Writes a game in each format.

use efpce_game::Game;

use crate::gambit::{lost_in_table, why_no_table, wide_fraction, write_efg, write_nfg};
use crate::ron_game::write_ron;
use crate::size::file_bytes;
use crate::source::{MAX_FILE_BYTES, quote};
use crate::table::{lost_in_csv, repeated_label, write_csv, write_profiles};

/// A format that games are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Gambit's extensive form.
    Efg,
    /// Gambit's strategic form, for matrix games whose nodes and infosets have no labels to lose.
    Nfg,
    /// As `Nfg`, but what a table has no place for is dropped: labels of nodes and infosets, and
    /// outcomes on inner nodes, which are added to the cells.
    NfgDroppingLabels,
    /// Our own format.
    Ron,
    /// A table for a spreadsheet, for matrix games with no labels to lose: a matrix of pairs for two
    /// players, and otherwise one row to a profile.
    Csv,
    /// As `Csv`, but what `NfgDroppingLabels` drops is dropped, and the labels of outcomes.
    CsvDroppingLabels,
    /// As `Csv`, with one row to a profile for two players too.
    LongCsv,
    /// As `CsvDroppingLabels`, with one row to a profile for two players too.
    LongCsvDroppingLabels,
}

impl Format {
    /// Whether `game` is written with one row to a profile.
    fn lists_profiles(self, game: &Game) -> bool {
        match self {
            Self::Csv | Self::CsvDroppingLabels => game.players().len() != 2,
            other => matches!(other, Self::LongCsv | Self::LongCsvDroppingLabels),
        }
    }

    /// The format of files that end in `extension`, given without the dot, in either case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        let known =
            [("efg", Self::Efg), ("nfg", Self::Nfg), ("ron", Self::Ron), ("csv", Self::Csv)];
        known
            .into_iter()
            .find(|(name, _)| extension.eq_ignore_ascii_case(name))
            .map(|(_, format)| format)
    }
}

/// Why a format cannot hold a game.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The game is no matrix game, for the reason given.
    #[error(
        "an .nfg or .csv holds a table, in which everybody moves once and sees nothing, but {0}"
    )]
    NotATable(String),
    /// The game has labels, of the kind given, that a table would lose.
    #[error("a table has no place for {0}")]
    LabelsLost(String),
    /// A label could not be written.
    #[error("a label cannot be written in this format")]
    Unwritable,
    /// The file would take about this many bytes, which is more than [`MAX_FILE_BYTES`] or than
    /// memory holds.
    #[error("the file would take about {} MB, which is more than {}", .0 / 1_000_000,
        if *.0 > MAX_FILE_BYTES { "the limit of 4 GiB" } else { "there is memory for" })]
    TooLarge(u64),
}

/// The text of `game` in `format`, with the same tree, labels and exact numbers.
pub fn write_game(game: &Game, format: Format) -> Result<String, WriteError> {
    let write = match format {
        Format::Efg => write_efg,
        Format::Ron => write_ron,
        Format::Nfg | Format::NfgDroppingLabels => write_nfg,
        _ if format.lists_profiles(game) => write_profiles,
        _ => write_csv,
    };
    let is_tree = matches!(format, Format::Efg | Format::Ron);
    if !is_tree {
        check_table(game, format)?;
    }
    let (mut text, mut size) = (String::new(), file_bytes(game, is_tree));
    if format.lists_profiles(game) {
        let longest =
            game.infosets().iter().filter_map(|set| set.actions().iter().map(String::len).max());
        size += game.leaves().count() as u64 * longest.map(|bytes| bytes as u64 + 4).sum::<u64>();
    }
    // Twice the estimate, so that the text need not grow; only what is used takes memory.
    let room = usize::try_from(2 * size).unwrap_or(usize::MAX);
    if size > MAX_FILE_BYTES || text.try_reserve_exact(room).is_err() {
        return Err(WriteError::TooLarge(size));
    }
    write(game, &mut text).map_err(|_| WriteError::Unwritable)?;
    Ok(text)
}

fn check_table(game: &Game, format: Format) -> Result<(), WriteError> {
    if let Some(reason) = why_no_table(game) {
        return Err(WriteError::NotATable(reason.into()));
    } else if let Some(label) = repeated_label(game).filter(|_| format.lists_profiles(game)) {
        let reason =
            format!("its rows name the strategies, and a player has {} twice", quote(label));
        return Err(WriteError::NotATable(reason));
    }
    let lost = match format {
        Format::Nfg => lost_in_table(game),
        Format::Csv | Format::LongCsv => lost_in_table(game).or_else(|| lost_in_csv(game)),
        _ => None,
    };
    lost.map_or(Ok(()), |lost| Err(WriteError::LabelsLost(lost.into())))
}

/// One sentence, to be shown to the user, for each way in which another program would silently
/// misread what [`write_game`] writes.
pub fn write_notices(game: &Game, format: Format) -> Vec<String> {
    let is_gambit = matches!(format, Format::Efg | Format::Nfg | Format::NfgDroppingLabels);
    let wide = if is_gambit { wide_fraction(game, format == Format::Efg) } else { None };
    let notice = |fraction: String| {
        format!(
            "OpenSpiel misreads fractions whose parts exceed 32 bits, such as {}; Gambit and efpce \
             read them exactly",
            quote(&fraction)
        )
    };
    wide.map(notice).into_iter().collect()
}
