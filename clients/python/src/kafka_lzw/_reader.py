"""Kafka values to records."""

import os
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, overload

from ._cache import Cache
from ._catalog import Catalog
from ._dictionary import Dictionary
from ._errors import (
    DictionaryUnavailableError,
    MalformedError,
    newer_format,
    too_large,
)
from ._files import Files
from ._frames import (
    CHECKSUMMED,
    DICTIONARY_MODE,
    ESCAPED,
    LATER_VERSION,
    MARKERS,
    RECORD_MODE,
    decode_record_mode,
    without_checksum,
)
from ._processes import arrive
from ._settings import Settings


class Reader:
    """Turns the values that kafka-lzw wrote back into records. Safe to share between threads.

    ``settings`` is the consumer's dict, plus any ``lzw.`` names; it is not changed. Dictionaries
    come from ``lzw.dictionary.path``, and then, if there are ``bootstrap.servers``, from the
    dictionary topic, which needs confluent-kafka. ``cache_bytes`` bounds the memory that parsed
    dictionaries hold. A bad setting raises ValueError.

    A reader goes on working after a fork, and is pickled as its settings.
    """

    def __init__(
        self, settings: Mapping[str, Any] | None = None, *, cache_bytes: int = 256 << 20
    ) -> None:
        checked = Settings(settings or {})
        self._limit = checked.max_record_bytes
        self._cache = Cache(cache_bytes, self._load)
        # Most values have the dictionary of the one before, which knows its own frames.
        self._decode_as_before: Callable[[object, int], bytes | None] = _no_frame
        self._sources: list[Callable[[bytes], bytes]] = []
        self._catalog: Catalog | None = None
        if checked.path is not None:
            self._sources.append(Files(checked.path).find)
        try:
            if checked.can_connect():
                from ._confluent import ConfluentLog

                log = ConfluentLog(checked.client, checked.topics, checked.wait)
                self._catalog = Catalog(log, checked.wait)
                self._sources.append(self._catalog.find)
        except (ModuleNotFoundError, ValueError) as error:
            if checked.path is None:
                raise
            self._sources.append(partial(_unavailable, str(error)))
        self._recipe = os.urandom(16), type(self), checked.portable, {"cache_bytes": cache_bytes}

    @overload
    def decode(self, value: bytes | bytearray | memoryview) -> bytes: ...
    @overload
    def decode(self, value: None) -> None: ...
    def decode(self, value: bytes | bytearray | memoryview | None) -> bytes | None:
        """Return the record in a value or key. Plain values and None pass through.

        The first value with each dictionary blocks, for at most ``lzw.dictionary.wait.ms``.
        Raises one of the four subclasses of LzwError.
        """
        record = self._decode_as_before(value, self._limit)
        if record is not None or value is None:
            return record
        if not isinstance(value, bytes):
            value = memoryview(value).tobytes()
        if not value:
            return value
        if value[0] == CHECKSUMMED:
            value = without_checksum(value)

        marker = value[0]
        if marker == DICTIONARY_MODE:
            if len(value) < 6:
                raise MalformedError("The frame is cut short.")
            decode = self._decode_as_before = self._cache.get(value[1:5]).decode
            return decode(value, self._limit)
        if marker == RECORD_MODE:
            return decode_record_mode(value, self._limit)
        if marker == LATER_VERSION:
            if len(value) < 2 or value[1] < 2:
                raise MalformedError("The frame has no valid version.")
            raise newer_format(f"this frame, in version {value[1]}")
        if marker == ESCAPED:
            value = value[1:]
            if not value or value[0] not in MARKERS:
                raise MalformedError("The frame escapes a record that needs no escape.")
        if len(value) > self._limit:
            raise too_large(self._limit)
        return value

    def __call__(self, value: bytes | None, ctx: object = None) -> bytes | None:
        """Decode as a confluent-kafka deserializer does."""
        return self.decode(value)

    def close(self) -> None:
        """Close the connection to Kafka, as a few idle seconds also do. The reader stays usable."""
        if self._catalog is not None:
            self._catalog.disconnect()

    def __enter__(self) -> "Reader":
        return self

    def __exit__(self, *exc_info: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[Any, ...]:
        return arrive, self._recipe

    def _load(self, dictionary_id: bytes) -> Dictionary:
        reasons = []
        cause = None
        for find in self._sources:
            try:
                return Dictionary(find(dictionary_id))
            except (DictionaryUnavailableError, MalformedError) as error:
                # A damaged dictionary is no fault of the frame.
                reasons.append(str(error))
                cause = error.__cause__
        advice = " ".join(reasons) or "Set bootstrap.servers or lzw.dictionary.path."
        raise DictionaryUnavailableError(
            f"Dictionary {dictionary_id.hex()} is not available. {advice}"
        ) from cause


def _unavailable(reason: str, dictionary_id: bytes) -> bytes:
    raise DictionaryUnavailableError(reason)


def _no_frame(value: object, limit: int) -> None:
    return None
