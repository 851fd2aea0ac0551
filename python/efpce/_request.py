"""Asks the library for the work of a command. It checks the settings, and has the defaults."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from . import _native
from ._errors import announce

# A file is a tuple, and a folder a `Path`.
_ATTACHED = (_native.Game, _native.Device, tuple, Path)


def request(**settings: Any) -> tuple[str, dict[str, object]]:
    """The settings in JSON, and those that it cannot hold. One that is None is not given."""
    attached: dict[str, object] = {
        key: value for key, value in settings.items() if isinstance(value, _ATTACHED)
    }
    return json.dumps({key: settings[key] for key in settings.keys() - attached}), attached


def search(
    watch: _native.Watch, command: str, formats: list[str], **settings: Any
) -> _native.Outcome:
    """The outcome, with the documents named in `formats`. It may fall short, or be interrupted."""
    return _native.run(watch, request(command=command, formats=formats, **settings))


def ask(
    watch: _native.Watch, command: str, formats: list[str], quiet: bool = False, **settings: Any
) -> _native.Outcome:
    """The same where Ctrl-C leaves nothing to show. Unless `quiet`, the notes become warnings."""
    outcome = search(watch, command, formats, **settings)
    if outcome["interrupted"]:
        raise KeyboardInterrupt
    announce([] if quiet else outcome["notes"])
    return outcome


def game_of(outcome: _native.Outcome) -> _native.Game:
    """The game that `convert` or `extend` made."""
    assert outcome["game"] is not None
    return outcome["game"]
