"""The ``lzw.`` settings."""

import difflib
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._client_settings import PREFIX, inherited, refuse_foreign

if TYPE_CHECKING:
    from ._confluent import ConfluentLog

_PATH = "lzw.dictionary.path"
_TOPIC = "lzw.dictionary.topic"
_WAIT = "lzw.dictionary.wait.ms"
_MAX_RECORD = "lzw.max.record.bytes"

# The others are for Java. They are accepted, so that one file of settings serves all.
KNOWN_NAMES = (
    _PATH,
    _TOPIC,
    _WAIT,
    _MAX_RECORD,
    "lzw.bits",
    "lzw.checksum",
    "lzw.converter",
    "lzw.dead.letter.causes",
    "lzw.dictionary.exclude.fields",
    "lzw.dictionary.exclude.pattern",
    "lzw.dictionary.id",
    "lzw.dictionary.learn",
    "lzw.dictionary.learn.interval.ms",
    "lzw.dictionary.version",
    "lzw.effort",
    "lzw.key.deserializer",
    "lzw.key.serde",
    "lzw.key.serializer",
    "lzw.metrics.interval.ms",
    "lzw.metrics.topic",
    "lzw.mode",
    "lzw.value.deserializer",
    "lzw.value.serde",
    "lzw.value.serializer",
)


class Settings:
    """Raises ValueError for a bad value, or an unknown name that starts with ``lzw.``."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        if not hasattr(given, "items"):
            raise TypeError(f"Give the settings as a dict, not as a {type(given).__name__}.")
        ours = {
            name: value
            for name, value in given.items()
            if name.startswith("lzw.") and not name.startswith(PREFIX)
        }
        for name in ours:
            if name not in KNOWN_NAMES:
                close = difflib.get_close_matches(name, KNOWN_NAMES, n=1, cutoff=0.8)
                advice = f" Did you mean {close[0]}?" if close else ""
                raise ValueError(f"Unknown setting {name}.{advice}")
        self.path = _path(given.get(_PATH))
        self.topics = _topics(given.get(_TOPIC, "_lzw_dictionaries"))
        self.wait = _integer(_WAIT, given.get(_WAIT, 20_000), 100, 2**31 - 1) / 1000
        self.max_record_bytes = _integer(_MAX_RECORD, given.get(_MAX_RECORD, 2**24), 1, 2**29)
        self.client = inherited(given)
        # Equal settings for another process, without what is not used and may not pickle.
        self.portable = ours | {PREFIX + name: value for name, value in self.client.items()}
        if self.path is not None:
            self.portable[_PATH] = str(self.path.absolute())

    def dictionary_log(self) -> "ConfluentLog | None":
        """Return the way to the dictionary topics, if there is one. It does not connect yet."""
        refuse_foreign(self.client)
        if not self.client.get("bootstrap.servers"):
            return None
        try:
            from ._confluent import ConfluentLog
        except ModuleNotFoundError as error:
            raise ModuleNotFoundError(
                "Reading the dictionary topic needs confluent-kafka."
                f" Install confluent-kafka, or set {_PATH}.",
                name=error.name,
            ) from error
        return ConfluentLog(self.client, self.topics, self.wait)


def _path(value: object) -> Path | None:
    if value is None:
        return None
    if not value or not isinstance(value, str | os.PathLike):
        raise ValueError(f"{_PATH} must name a file or a folder, but is {value!r}.")
    return Path(value)


def _topics(value: object) -> list[str]:
    names = value.split(",") if isinstance(value, str) else value
    if isinstance(names, list | tuple):
        topics = list(dict.fromkeys(str(name).strip() for name in names))
        if topics and all(re.fullmatch(r"(?!\.\.?$)[\w.-]{1,249}", t, re.ASCII) for t in topics):
            return topics
    raise ValueError(f"{_TOPIC} must be one or more topic names, but is {value!r}.")


def _integer(name: str, value: object, low: int, high: int) -> int:
    text = str(value).strip()
    if not text.isdecimal() or not low <= int(text) <= high:
        raise ValueError(f"{name} must be a whole number from {low} to {high}, but is {value!r}.")
    return int(text)
