"""Reading and writing files, and Python objects that stand in for one."""

from __future__ import annotations

import json
import numbers
import os
import reprlib
import secrets
import shutil
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import IO, Any, TypeAlias

from . import _native
from ._errors import InputError
from ._numbers import items, plain

PathLike: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = PathLike | IO[str] | IO[bytes]
Trembles: TypeAlias = Source | Mapping[str, Any]
# What to call a file, or nothing if the package wrote it; and its bytes.
File: TypeAlias = tuple[str, bytes]


def is_source(source: object) -> bool:
    """Whether `source` is a path or an open file."""
    return isinstance(source, str | os.PathLike) or hasattr(source, "readline")


def read(source: Any) -> File:
    """The contents of a path or an open file."""
    if not is_source(source):
        raise InputError(f"a path or an open file is expected, not {reprlib.repr(source)}")
    if hasattr(source, "readline"):
        name, data = str(getattr(source, "name", "<stream>")), source.read()
    else:
        name = os.fsdecode(source)
        try:
            with open(source, "rb") as file:
                if os.fstat(file.fileno()).st_size > _native.MAX_FILE_BYTES:
                    raise OSError(f"it is larger than {_native.MAX_FILE_BYTES >> 30} GiB")
                data = file.read()
        except (OSError, ValueError) as error:
            raise InputError(f"cannot read {name}: {_cause(error)}") from error
    return name.encode(errors="replace").decode(), data.encode() if isinstance(data, str) else data


def _cause(error: Exception) -> object:
    return getattr(error, "strerror", None) or error


def in_memory(value: object, key: Callable[[Any], str] = str) -> File:
    """A JSON file of `value`, with exact numbers, and with `key` applied to every key."""

    def convert(part: Any) -> Any:
        if part is None or isinstance(part, str):
            return part
        if isinstance(part, Mapping):
            return {key(name): convert(entry) for name, entry in part.items()}
        if isinstance(part, numbers.Integral):
            return int(part)
        entries = items(part)
        if entries is not None:
            return [convert(entry) for entry in entries]
        return _native.exact(plain(part, "an entry"))

    return "", json.dumps(convert(value)).encode()


def trembles_file(trembles: Trembles | None) -> File | None:
    """The file that the keyword `trembles` stands for."""
    if trembles is None:
        return None
    return in_memory(trembles) if isinstance(trembles, Mapping) else read(trembles)


def folder(path: PathLike | None) -> Path | None:
    """The folder that the keyword `dump_lp` stands for."""
    return None if path is None else Path(path)


def extension(path: PathLike) -> str:
    """How the name of `path` ends, in lower case and without the dot."""
    return Path(path).suffix[1:].lower()


def write(path: PathLike, text: str) -> None:
    """Replaces a file all at once, through any links. A pipe or a device is added to."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "ab") as stream:
                stream.write(text.encode())
        else:
            _replace(Path(os.path.realpath(path)), text.encode())
    except (OSError, ValueError) as error:
        raise InputError(f"cannot write {os.fsdecode(path)}: {_cause(error)}") from error


def _replace(path: Path, data: bytes) -> None:
    if path.exists() and not path.stat().st_mode & 0o222:
        raise OSError("it is read-only")
    scratch = path.with_name(f".efpce{secrets.token_hex(6)}")
    try:
        with open(scratch, "xb") as file:
            if path.exists():
                shutil.copymode(path, scratch)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(scratch, path)
    finally:
        scratch.unlink(missing_ok=True)
