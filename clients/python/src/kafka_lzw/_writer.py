"""Records to Kafka values."""

import math
import os
import weakref
from collections.abc import Mapping
from hashlib import sha256
from typing import Any, NamedTuple, overload

from ._core import loops
from ._dictionary import encoder_for
from ._errors import LzwError, too_large
from ._files import Files
from ._frames import encode_record_mode, escaped, with_checksum
from ._permits import Permit, Permits, Topic, denial
from ._processes import arrive, on_fork
from ._rule import now
from ._settings import WriterSettings
from ._survey import Survey

_CLOSE_SECONDS = 2


class Status(NamedTuple):
    """How a topic's values are written. One of the two is None."""

    dictionary_id: str | None
    """Eight hex digits."""
    reason: str | None
    """configured, learning, unreachable, forbidden or unsafe-topic, as in the metrics."""


class Writer:
    """Compresses values with their topic's current dictionary. Safe to share between threads.

    ``settings`` is the producer's dict, plus any ``lzw.`` names; it is not changed. A writer
    learns and publishes nothing: ``kafka-lzw train --publish`` gives a topic its dictionary. If
    ``lzw.dictionary.path`` names one dictionary, that serves every topic, and no broker is needed.
    A bad setting raises ValueError.

    A writer goes on working after a fork, and is pickled as its settings.
    """

    def __init__(self, settings: Mapping[str, Any]) -> None:
        self._settings = checked = WriterSettings(settings)
        self._limit, self._checksum = checked.max_record_bytes, checked.checksum
        self._recipe: tuple[Any, ...] = os.urandom(16), type(self), checked.portable, {}
        # What serves every topic, where the dictionary topic is not followed.
        self._fixed = _fixed_topic(checked)
        self._topics: dict[str, Topic] = {}
        self._permits: Permits | None = None
        if self._fixed is None:
            self._follow_afresh()
            on_fork(self, Writer._follow_afresh)

    @overload
    def encode(self, topic: str, value: bytes | bytearray | memoryview | str) -> bytes: ...
    @overload
    def encode(self, topic: str, value: None) -> None: ...
    def encode(
        self, topic: str, value: bytes | bytearray | memoryview | str | None
    ) -> bytes | None:
        """Return what to produce for a value. Text is taken as UTF-8, and None passes through.

        It never waits for the network. With no dictionary that is safe to use, the value stays
        plain. Raises TooLargeError for one that is longer than ``lzw.max.record.bytes``.
        """
        if not isinstance(value, bytes):
            if value is None:
                return None
            value = value.encode() if isinstance(value, str) else memoryview(value).tobytes()
        length = len(value)
        if length > self._limit:
            raise too_large(self._limit)
        state = self._fixed or self._topics.get(topic) or self._topic(topic)
        state.was_used = True
        if not length:
            return value

        permit = state.permit
        frame = None
        if (encode := permit.encode) is not None:
            frame = encode(value)
            size = length if frame is None else len(frame)
            # A record that shrinks six times fits its dictionary.
            if 6 * size > length and loops.classic_may_beat(value, size):
                frame = self._record_mode(value, size) or frame
            # Last of all, since the process may have stood still.
            if now() >= permit.until:
                frame = None
        elif self._settings.mode == "record":
            frame = self._record_mode(value, length)
        frame = frame or escaped(value)
        return with_checksum(frame) if self._checksum else frame

    def __call__(self, value: bytes | str | None, ctx: Any = None) -> bytes | None:
        """Encode as a confluent-kafka serializer does. A key or a header keeps its bytes."""
        if ctx is None and self._fixed is None:
            raise TypeError("A writer must know the topic. Give a SerializationContext.")
        if ctx is None or ctx.field == "value":
            return self.encode(ctx.topic if ctx else "", value)
        return value.encode() if isinstance(value, str) else value

    def status(self, topic: str) -> Status:
        """Say how the topic's next value would be written, and begin to follow the topic."""
        state = self._topic(topic)
        state.was_used = True
        permit = state.permit
        if permit.encode is None:
            return Status(None, permit.label)
        return Status(permit.label, None) if now() < permit.until else Status(None, "unreachable")

    def wait(self, topic: str, timeout: float | None = None) -> bool:
        """Wait until the topic has a dictionary in use, and return whether it has.

        ``timeout`` is in seconds, and by default that of ``lzw.dictionary.wait.ms``.
        """
        if (permits := self._permits) is not None:
            with permits.changed:
                permits.changed.wait_for(
                    lambda: self.status(topic).dictionary_id,
                    self._settings.wait if timeout is None else timeout,
                )
        return self.status(topic).dictionary_id is not None

    def close(self) -> None:
        """End the thread and the connections. A later value starts them again."""
        if (permits := self._permits) is not None:
            self._follow_afresh()
            permits.join(_CLOSE_SECONDS)

    def __enter__(self) -> "Writer":
        return self

    def __exit__(self, *exc_info: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[Any, ...]:
        return arrive, self._recipe

    def _record_mode(self, value: bytes, size_to_beat: int) -> bytes | None:
        frame = encode_record_mode(value, self._settings.bits)
        return frame if len(frame) < size_to_beat else None

    def _topic(self, name: str) -> Topic:
        if self._fixed is not None:
            return self._fixed
        if not isinstance(name, str):
            raise TypeError(f"The topic must be a str, but is {name!r}.")
        assert self._permits is not None
        return self._permits.topic(name)

    def _follow_afresh(self) -> None:
        from ._cluster import ConfluentCluster

        if self._permits is not None:
            self._stop()
        settings = self._settings
        cluster = ConfluentCluster(settings.client, settings.topics)
        self._permits = Permits(Survey(cluster, settings.topics, settings.pinned_id))
        self._topics = self._permits.topics
        self._stop: weakref.finalize[[], Writer] = weakref.finalize(self, self._permits.stop)


def _fixed_topic(settings: WriterSettings) -> Topic | None:
    if settings.mode != "dictionary":
        return Topic(denial("configured"))
    if settings.path is not None and (file := Files(settings.path).for_writing(settings.pinned_id)):
        try:
            return Topic(Permit(encoder_for(file).encode, math.inf, sha256(file).hexdigest()[:8]))
        except LzwError as error:
            raise ValueError(f"Cannot use lzw.dictionary.path {settings.path}: {error}") from error
    if not settings.can_connect():
        raise ValueError(
            "A writer needs bootstrap.servers, or a lzw.dictionary.path with one dictionary"
            " or with the one that lzw.dictionary.id names."
        )
    return None
