"""The ``lzw.`` settings."""

import difflib
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ._client_settings import PREFIX, inherited, refuse_foreign
from ._topic_records import is_topic

_ID = "lzw.dictionary.id"
_PATH = "lzw.dictionary.path"
_TOPIC = "lzw.dictionary.topic"
_WAIT = "lzw.dictionary.wait.ms"
_MAX_RECORD = "lzw.max.record.bytes"

# Those that only Java uses are accepted, so that one file of settings serves all.
KNOWN_NAMES = (
    _ID,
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

    def can_connect(self) -> bool:
        """Whether a broker is named. Raise an error where it could never be reached."""
        refuse_foreign(self.client)
        if not self.client.get("bootstrap.servers"):
            return False
        try:
            from ._handles import check
        except ModuleNotFoundError as error:
            raise ModuleNotFoundError(
                "Reading the dictionary topic needs confluent-kafka."
                f" Install confluent-kafka, or set {_PATH}.",
                name=error.name,
            ) from error
        check(self.client)
        return True


class WriterSettings(Settings):
    def __init__(self, given: Mapping[str, Any]) -> None:
        super().__init__(given)
        self.bits = _integer("lzw.bits", given.get("lzw.bits", 16), 9, 20)
        self.mode = _choice("lzw.mode", given, "dictionary", "record", "off")
        wants_checksum = _choice("lzw.checksum", given, "false", "true") == "true"
        # A checksum makes a frame, and "off" is the way back to consumers that read none.
        self.checksum = wants_checksum and self.mode != "off"
        self.pinned_id = _dictionary_id(given.get(_ID))


def _choice(name: str, given: Mapping[str, Any], *choices: str) -> str:
    """The first choice is the default."""
    value = given.get(name)
    choice = choices[0] if value is None else str(value).strip().lower()
    if choice not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, but is {value!r}.")
    return choice


def _dictionary_id(value: object) -> bytes | None:
    if value is None:
        return None
    if not isinstance(value, str) or not re.fullmatch(r"[0-9a-fA-F]{8}", value.strip()):
        raise ValueError(f"{_ID} must be a string of eight hex digits, but is {value!r}.")
    return bytes.fromhex(value.strip())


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
        if topics and all(map(is_topic, topics)):
            return topics
    raise ValueError(f"{_TOPIC} must be one or more topic names, but is {value!r}.")


def _integer(name: str, value: object, low: int, high: int) -> int:
    text = str(value).strip()
    if not text.isdecimal() or not low <= int(text) <= high:
        raise ValueError(f"{name} must be a whole number from {low} to {high}, but is {value!r}.")
    return int(text)
