//! The extended game of a device (von Stengel and Forges 2008), as an explicit tree.
//!
//! Chance draws the advice; the game is then played, and each player hears the advice for an
//! infoset on reaching it. A device is an EFCE when obeying is a Nash equilibrium of this game, and
//! an EFPCE when that stays so under small trembles.
//!
//! ```
//! use efpce_game::{Component, Device, GameBuilder};
//!
//! let mut tree = GameBuilder::new(["Ann"])?;
//! let door = tree.infoset(0, "I", ["a", "b"])?;
//! tree.decision(door)?.leaf([1])?.leaf([0])?;
//! let device = Device::new(vec![Component::pure(1.into(), [0])]);
//! let extended = efpce_extended::extend(&tree.finish()?, &device, None)?;
//! assert_eq!(extended.infosets()[0].label(), "⟨I,a⟩");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod draws;
mod names;
mod size;
mod tree;

use efpce_game::{Device, DeviceError, Game, GameError, TrembleError, Trembles};
use efpce_num::Rational;

/// The most nodes that an extended game may have.
pub const MAX_NODES: usize = 5_000_000;

/// Lotteries are drawn at the root while that takes no more nodes than this.
const MAX_NODES_DRAWN_AT_ONCE: f64 = 100_000.0;

/// Why there is no extended game.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ExtendError {
    /// The device does not fit the game.
    #[error(transparent)]
    Device(#[from] DeviceError),
    /// The trembles are not valid at this ε.
    #[error(transparent)]
    Trembles(#[from] TrembleError),
    /// It would have more than [`MAX_NODES`] nodes.
    #[error("the extended game would have {} nodes; the limit is {MAX_NODES}", size::show(*nodes))]
    TooLarge {
        /// How many it would have; infinite beyond the range of a float.
        nodes: f64,
    },
    /// It would pass another limit on games.
    #[error("the extended game cannot be built: {0}")]
    Game(#[from] GameError),
}

/// The extended game of `device`, perturbed if `trembles` and an ε are given.
///
/// The root has one branch for each pure profile that can be advised. Where lotteries make those
/// too many, it has one for each component, and a move of chance draws from a lottery just before
/// its advice is heard; that game is equivalent. An informed mediator's branch goes on from its state.
///
/// The infoset ⟨J,ac⟩ is J after the advice a, then c. Under trembles each choice is followed by a
/// move of chance that carries it out or trembles. Players remember what they chose, so the infosets
/// after a disobedient choice are then apart, and named like `⟨J,ac⟩ chose b`.
pub fn extend(
    game: &Game,
    device: &Device,
    trembles: Option<(&Trembles, &Rational)>,
) -> Result<Game, ExtendError> {
    device.check(game)?;
    if let Some((trembles, epsilon)) = trembles {
        trembles.check_at(game, epsilon)?;
    }
    let mut components = draws::distinct(device.components.iter().cloned());
    let one_profile =
        size::of_subtree(game, draws::start(game, &components[0]), |_| 1, trembles.is_some());
    if draws::profile_count(&components) * one_profile <= MAX_NODES_DRAWN_AT_ONCE {
        components = draws::distinct(components.iter().flat_map(draws::profiles));
    }
    let nodes = size::of_tree(game, &components, trembles.is_some());
    if nodes > MAX_NODES as f64 {
        return Err(ExtendError::TooLarge { nodes });
    }
    let extended = tree::build(game, &components, trembles)?;
    debug_assert_eq!(extended.node_count() as f64, nodes);
    Ok(extended)
}
