//! All that people read of a game and its device, exactly as the command line writes it.
//!
//! | Command | Here |
//! |---|---|
//! | `info` | [`info_text`], [`info_json`] |
//! | `solve` | [`answer`]; its JSON is [`write_device`](crate::formats::write_device) |
//! | `verify`, `gap` | `text` and `json` of [`Judgement`](crate::Judgement) and [`Measurement`](crate::Measurement) |
//! | `frontier` | [`frontier_text`], [`frontier_json`], [`frontier_svg`], [`frontier_tikz`] |
//! | `compare` | [`comparison_text`], [`comparison_json`], [`comparison_csv`], [`comparison_latex`] |
//! | `classify` | [`ladder_text`], [`ladder_json`] |
//! | `equilibria` | [`equilibria_text`], [`equilibria_json`], [`equilibria_csv`], [`equilibria_latex`] |
//! | `outcomes` | [`outcomes`] |
//! | An informed mediator's recommendations by state, and the posteriors | [`information_json`] |
//! | `explain` | [`explain`] |
//! | `draw` | [`svg`], [`tikz`] |
//! | `report` | [`html`] |
//! | `sample` | [`Sampler`] |
//!
//! JSON keeps its keys and their meaning in later releases. Texts, drawings and pages may improve.
//!
//! ```
//! use efpce::report::{self, SampleFormat, Sampler};
//!
//! let game = efpce::zoo::generate("figure1")?;
//! let solution = efpce::solve(&game, &Default::default())?;
//! assert!(report::answer(&game, &solution)?.contains("Guarantee: perfect"));
//! assert!(report::svg(&game, Some(&solution.device))?.source.contains("<svg"));
//!
//! let mut plays = Vec::new();
//! Sampler::new(&game, &solution.device, 7)?.write_plays(3, SampleFormat::JsonLines, &mut plays)?;
//! assert_eq!(String::from_utf8(plays)?.lines().count(), 3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod comparison;
mod equilibria;
mod frontier;
pub(crate) mod ladder;

use std::time::Duration;

use efpce_game::Claims;
use efpce_report::Appendix;

pub(crate) use comparison::comparison_html;
pub use comparison::{comparison_csv, comparison_json, comparison_latex, comparison_text};
pub use efpce_report::{
    Case, Drawing, Explanation, InfoOptions, InfosetExplanation, Margin, Outcome, Outcomes,
    ReportError, SampleFormat, Sampler, Term, info_text, information_json, svg, tikz,
};
pub(crate) use equilibria::equilibria_html;
pub use equilibria::{equilibria_csv, equilibria_json, equilibria_latex, equilibria_text};
pub use frontier::{frontier_json, frontier_svg, frontier_text, frontier_tikz};
pub(crate) use ladder::ladder_html;
pub use ladder::{ladder_json, ladder_text};

use crate::formats::fingerprint;
use crate::{Cancel, Device, Frontier, Game, Judged, Ladder, Trembles};

/// The facts of [`info_text`] as JSON, with the game's [`fingerprint`].
///
/// ```
/// let game = efpce::zoo::generate("kuhn")?;
/// assert!(efpce::report::info_json(&game, &Default::default()).contains(r#""leaves": 30"#));
/// # Ok::<(), efpce::zoo::ZooError>(())
/// ```
pub fn info_json(game: &Game, options: &InfoOptions) -> String {
    efpce_report::info_json(game, &fingerprint(game), options)
}

/// The likeliest plays, the guarantee, the payoffs, the objective and the advice of a solution or a
/// judged device, for a terminal. A large device is summarised.
pub fn answer(game: &Game, judged: &dyn Judged) -> Result<String, ReportError> {
    answer_to(game, judged, false)
}

/// The [`answer`] for a caller who knows whether it `minimises`.
pub(crate) fn answer_to(
    game: &Game,
    judged: &dyn Judged,
    minimises: bool,
) -> Result<String, ReportError> {
    let text =
        efpce_report::answer(game, judged.device(), reservations(judged).as_deref(), minimises)?;
    Ok(text + &why(game, judged, false))
}

/// The proof of a device that is proved best, if that has few terms; with its inequalities, if that `is_wanted`.
fn why(game: &Game, judged: &dyn Judged, is_wanted: bool) -> String {
    let is_best =
        judged.device().goals().any(|goal| goal.score.is_some_and(|own| own.proved == Some(true)));
    let words = judged.proof().filter(|_| is_best).map(|proof| Appendix::new(game, proof));
    words.unwrap_or_default().brief("Why nothing does better", is_wanted)
}

/// What is not certain: that the device is the best, and the verdict itself.
fn reservations(judged: &dyn Judged) -> Option<String> {
    let outlook = efpce_report::outlook(judged.device(), judged.was_cut_short(), judged.gave_up());
    let sentences: Vec<&str> = outlook.as_deref().into_iter().chain(judged.caveat()).collect();
    (!sentences.is_empty()).then(|| sentences.join(" "))
}

/// The settings of [`outcomes`]. Start from [`OutcomeOptions::default`] and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct OutcomeOptions {
    /// Moves to condition on, all of them. Each is the label of an action or of a move of chance, in
    /// which a final `*` stands for any ending. A player, an infoset, `PLAYER:INFOSET` or `chance`,
    /// then a colon, may come first.
    pub given: Vec<String>,
    /// Stops the work.
    pub cancel: Cancel,
}

/// The exact probability of each leaf that play reaches, when everybody obeys and nobody trembles. No guarantee
/// is checked.
///
/// ```
/// use efpce::report::{OutcomeOptions, outcomes};
/// use efpce::{Component, Device, Rational};
///
/// // Each juror votes by their own clue, and it takes all three to convict.
/// let game = efpce::zoo::generate("jury")?;
/// let sincere = game.infosets().iter().map(|set| usize::from(set.label() == "saw guilt"));
/// let device = Device::new(vec![Component::pure(1.into(), sincere)]);
/// let mut options = OutcomeOptions::default();
/// options.given = vec!["innocent".into()];
/// let found = outcomes(&game, &device, &options)?;
/// let convicted = found.outcomes.iter().find(|one| one.payoffs(&game)[0].is_negative());
/// assert_eq!(convicted.unwrap().probability, Rational::new(27, 1000));
/// assert!(found.csv(&game).starts_with("moves,probability"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn outcomes(
    game: &Game,
    device: &Device,
    options: &OutcomeOptions,
) -> Result<Outcomes, ReportError> {
    efpce_report::outcomes(game, device, &options.given, &options.cancel)
}

/// The settings of [`explain`]. Start from [`ExplainOptions::default`] and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExplainOptions {
    /// Indices into [`Game::infosets`]; by default all infosets, player by player.
    pub infosets: Option<Vec<usize>>,
    /// Stops the work.
    pub cancel: Cancel,
    /// The trembles to explain under, in place of the device's own.
    pub trembles: Option<Trembles>,
}

/// Why each piece of advice is obeyed: the beliefs, the trembles and the margins.
///
/// The trembles, the ε and the kind of deviation are those of the device's guarantee and witness;
/// without a witness, every action trembles by ε. The guarantee is not checked, and where it fails a
/// margin may be negative. `efpce explain` explains the device that [`judge`](crate::judge) returns.
///
/// ```
/// use efpce::report::{ExplainOptions, explain};
///
/// let game = efpce::zoo::generate("figure1")?;
/// let device = efpce::solve(&game, &Default::default())?.device;
/// let mut options = ExplainOptions::default();
/// options.infosets = Some(vec![efpce::formats::Names::new(&game).infoset("Y")?]);
/// let explanation = explain(&game, &device, &options)?;
/// assert!(explanation.text(&game).contains("Told p"));
/// assert!(explanation.infosets[0].cases[0].slips > 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn explain(
    game: &Game,
    device: &Device,
    options: &ExplainOptions,
) -> Result<Explanation, ReportError> {
    let (infosets, trembles) = (options.infosets.as_deref(), options.trembles.as_ref());
    efpce_report::explain(game, device, infosets, trembles, &options.cancel)
}

/// The settings of [`html`]. Start from [`PageOptions::default`] and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PageOptions {
    /// Polygons to plot around the device's payoffs, from [`frontier`](crate::frontier()).
    pub frontier: Option<Frontier>,
    /// The verdicts on each concept, from [`classify`](crate::classify).
    pub ladder: Option<Ladder>,
    /// The folded subtrees and the explanations that are not ready after this long are left out,
    /// and the page says so.
    pub time_limit: Option<Duration>,
    pub(crate) minimises: bool,
    /// A sentence on what else could be asked.
    pub(crate) hint: Option<String>,
    /// Stops the work.
    pub cancel: Cancel,
}

/// One HTML page, which needs no network, on a solution or a judged device: what is played, its
/// guarantee, the tree, and why each piece of advice is obeyed.
///
/// ```
/// use efpce::report::{PageOptions, html};
///
/// let game = efpce::zoo::generate("correlation_helps")?;
/// let solution = efpce::solve(&game, &Default::default())?;
/// let mut options = PageOptions::default();
/// options.frontier = Some(efpce::frontier(&game, &Default::default())?);
/// assert!(html(&game, &solution, &options)?.contains("limit devices"));
///
/// options.time_limit = Some(std::time::Duration::ZERO);
/// assert!(html(&game, &solution, &options)?.contains("The time limit came before"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn html(
    game: &Game,
    judged: &dyn Judged,
    options: &PageOptions,
) -> Result<String, ReportError> {
    let plot = options.frontier.as_ref().map(frontier::plotted).unwrap_or_default();
    let hint = options.hint.as_deref().into_iter();
    let caveat =
        reservations(judged).as_deref().into_iter().chain(hint).collect::<Vec<_>>().join(" ");
    let hurry = options.cancel.with_time_limit(options.time_limit.unwrap_or(Duration::MAX));
    efpce_report::html(
        game,
        judged.device(),
        Some(&*caveat).filter(|own| !own.is_empty()),
        options.minimises,
        &efpce_report::Extras {
            plot,
            ladder: options.ladder.as_ref().map(ladder::rows).unwrap_or_default(),
            proof: why(game, judged, true),
        },
        &options.cancel,
        &hurry,
    )
}
