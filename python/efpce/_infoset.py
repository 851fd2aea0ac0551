"""An information set."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Infoset:
    """A set of nodes that its player cannot tell apart."""

    player: int
    """Who moves here, as an index into `Game.players`."""
    index: int
    """Its position among that player's infosets, from 0."""
    label: str
    """Its label, which may be blank. From OpenSpiel, it is the information-state string."""
    name: str
    """What texts and drawings call it."""
    actions: tuple[str, ...]
    """The names of its actions."""
    action_ids: tuple[int, ...]
    """OpenSpiel's id of each action; in other games 0, 1, 2 and so on."""
