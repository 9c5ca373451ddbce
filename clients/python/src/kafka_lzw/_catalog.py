"""Finds dictionaries on the dictionary topics, through any Kafka client."""

import logging
import math
import threading
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from ._errors import DictionaryUnavailableError, newer_format
from ._processes import on_fork
from ._topic_records import Record

# A writer uses no dictionary sooner after seeing it on the topic, so a look stands for this long.
_GRACE_SECONDS = 0.5
_RETRY_SECONDS = 0.25
# A miss within this time of the last one is part of a flood, and is not waited for.
_FLOOD_SECONDS = 60
_IDLE_SECONDS = 5
# How far from the end an index record is looked for, in turn. It is mostly the last record.
_HINT_OFFSETS = 1, 8, 32
_MAX_WARNINGS = 10

_logger = logging.getLogger("kafka_lzw")


class Partition(NamedTuple):
    topic: str
    number: int


class LogError(Exception):
    """A failure that another try may not meet. One that would is a DictionaryUnavailableError."""


class Log(Protocol):
    """The dictionary topics, for one thread at a time. A deadline is a time.monotonic()."""

    def offsets(self, deadline: float, *, second_opinion: bool) -> dict[Partition, range]:
        """Look up each partition's leader, and ask it what it holds.

        A leader that has lost the controller goes on naming itself. ``second_opinion`` asks
        another broker.
        """

    def read(self, partition: Partition, offsets: range, deadline: float) -> Iterator[Record]: ...

    def disconnect(self) -> None: ...


@dataclass
class _Contents:
    """What has been read of one partition."""

    # While an index record is looked for: how many of the last offsets are being read.
    window: int = 0
    # By id, then by SHA-256: the offset.
    places: dict[bytes, dict[bytes, int]] = field(default_factory=dict)
    newer_ids: set[bytes] = field(default_factory=set)
    last: Record | None = None
    hinted: bool = False
    cut_short: bool = False
    # The records after which reading went on with no check that they were still there.
    seams: list[tuple[int, int, bytes]] = field(default_factory=list)

    def add(self, digest: bytes, offset: int) -> None:
        self.places.setdefault(digest[:4], {})[digest] = offset


class Catalog:
    """Knows where each dictionary lies, and holds none. Safe to share between threads."""

    def __init__(self, log: Log, wait: float) -> None:
        self._log = log
        self._wait = wait
        self.after_fork()
        on_fork(self)

    def after_fork(self) -> None:
        self._lock = threading.Lock()
        self._contents: dict[Partition, _Contents] = {}
        self._offsets: dict[Partition, range] = {}
        # When the last whole look began, and the last thorough one.
        self._looked = self._confirmed = -math.inf
        self._flood_until = -math.inf
        self._deadline = 0.0
        self._passed_over = 0
        self._idle_timer: threading.Timer | None = None

    def find(self, dictionary_id: bytes) -> bytes:
        """Wait for a dictionary that is not there yet: on a mirror, its frames can come first."""
        deadline = time.monotonic() + self._wait
        missing = False
        failure = None
        while True:
            try:
                file = self._find_in_turn(dictionary_id, deadline)
            except LogError as error:
                failure = error
            else:
                if file is not None:
                    return file
                missing = True
            now = time.monotonic()
            if now + _RETRY_SECONDS >= deadline or (missing and now < self._flood_until):
                break
            time.sleep(_RETRY_SECONDS)

        if not missing:
            raise DictionaryUnavailableError(
                f"Could not read {self._log} within lzw.dictionary.wait.ms: {failure}."
            ) from failure
        self._flood_until = now + _FLOOD_SECONDS
        raise DictionaryUnavailableError(
            f"It is not on {self._log}. Restore it with 'kafka-lzw dictionary import',"
            " or set lzw.dictionary.topic or lzw.dictionary.path to where it is."
        )

    def disconnect(self) -> None:
        with self._lock:
            if self._idle_timer is not None:
                self._idle_timer.cancel()
            self._log.disconnect()

    def _find_in_turn(self, dictionary_id: bytes, deadline: float) -> bytes | None:
        asked = time.monotonic()
        if not self._lock.acquire(timeout=max(deadline - asked, 0)):
            raise LogError("other look-ups were under way")
        try:
            self._deadline = deadline
            return self._find(dictionary_id, asked - _GRACE_SECONDS)
        except LogError:
            self._looked = self._confirmed = -math.inf
            self._log.disconnect()
            raise
        finally:
            self._postpone_disconnecting()
            self._lock.release()

    def _find(self, dictionary_id: bytes, fresh_since: float) -> bytes | None:
        """Return None only after a thorough look."""
        if self._looked < fresh_since:
            self._look(thorough=False)
        file = self._fetch(dictionary_id)
        if file is None and self._confirmed < fresh_since:
            self._look(thorough=True)
            file = self._fetch(dictionary_id)
        if file is not None:
            return file

        if len(self._digests(dictionary_id)) > 1:
            raise DictionaryUnavailableError(
                f"Different dictionaries have that id on {self._log}."
                " Export them, and set lzw.dictionary.path to the right one."
            )
        if any(dictionary_id in contents.newer_ids for contents in self._contents.values()):
            raise newer_format(f"dictionary {dictionary_id.hex()}")
        return None

    def _digests(self, dictionary_id: bytes) -> set[bytes]:
        return {
            digest
            for contents in self._contents.values()
            for digest in contents.places.get(dictionary_id, ())
        }

    def _fetch(self, dictionary_id: bytes) -> bytes | None:
        if len(self._digests(dictionary_id)) != 1:
            return None
        for partition, contents in list(self._contents.items()):
            for digest, offset in contents.places.get(dictionary_id, {}).items():
                if offset in self._offsets[partition]:
                    for record in self._read(partition, offset, offset + 1):
                        if record.digest() == digest and (file := record.file()) is not None:
                            return file
                del self._contents[partition]
                self._looked = self._confirmed = -math.inf
        return None

    def _look(self, *, thorough: bool) -> None:
        """Read each partition to its end. A thorough look trusts no hint and no one broker."""
        began = time.monotonic()
        self._looked = self._confirmed = -math.inf
        self._offsets = self._log.offsets(self._deadline, second_opinion=thorough)
        self._contents = {
            partition: contents
            for partition, contents in self._contents.items()
            if partition in self._offsets
            and not (thorough and (contents.hinted or contents.window))
        }
        for partition in self._offsets:
            if not self._read_on(partition) or (thorough and not self._seams_hold(partition)):
                self._read_afresh(partition, [] if thorough else _HINT_OFFSETS)
            while searched := self._contents[partition].window:
                self._read_afresh(partition, [size for size in _HINT_OFFSETS if size > searched])
        self._looked = began
        if thorough:
            self._confirmed = began

    def _read_afresh(self, partition: Partition, windows: Sequence[int]) -> None:
        offsets = self._offsets[partition]
        is_crowded = partition.number == 0 and len(offsets) > _HINT_OFFSETS[-1]
        window = windows[0] if windows and is_crowded else 0
        self._contents[partition] = _Contents(window)
        self._take_all(partition, self._read(partition, offsets[-window:].start, offsets.stop))

    def _read_on(self, partition: Partition) -> bool:
        """Go on from the last record read, unless it has gone: offsets can be used again."""
        contents, offsets = self._contents.get(partition, _Contents()), self._offsets[partition]
        last = contents.last
        if last is None and contents.cut_short:
            self._read_afresh(partition, [contents.window])
            return True
        if last is None or last.offset not in offsets:
            return False
        if contents.cut_short:
            # Under a quota, fetching that record again could use up each try.
            if last[:3] not in contents.seams:
                contents.seams.append(last[:3])
            records = self._read(partition, last.offset + 1, offsets.stop)
        else:
            records = self._read(partition, last.offset, offsets.stop)
            if next(records, None) != last:
                return False
        self._take_all(partition, records)
        return True

    def _seams_hold(self, partition: Partition) -> bool:
        seams = self._contents[partition].seams
        while seams:
            offset = seams[-1][0]
            if offset not in self._offsets[partition]:
                return False
            if [record[:3] for record in self._read(partition, offset, offset + 1)] != seams[-1:]:
                return False
            seams.pop()
        return True

    def _take_all(self, partition: Partition, records: Iterator[Record]) -> None:
        """Keep each record as it comes, so that a look that runs out of time is not in vain."""
        self._contents[partition].cut_short = True
        for record in records:
            if self._contents[partition].window and (listing := record.listing()) is not None:
                hinted = self._contents[partition] = _Contents(hinted=True, cut_short=True)
                for digest, offset in listing:
                    hinted.add(digest, offset)
            self._take(partition, record)
        self._contents[partition].cut_short = False

    def _take(self, partition: Partition, record: Record) -> None:
        contents = self._contents[partition]
        digest = record.digest()
        if digest is None:
            if record.key != b"index" and not record.key.startswith(b"current:"):
                self._pass_over(partition, record, "its key is of no known form")
        elif record.file() is not None:
            contents.add(digest, record.offset)
        elif record.is_newer():
            contents.newer_ids.add(digest[:4])
            self._pass_over(partition, record, "a later release wrote it")
        else:
            self._pass_over(partition, record, "it lacks the dictionary that its key names")
        contents.last = record

    def _pass_over(self, partition: Partition, record: Record, reason: str) -> None:
        self._passed_over += 1
        level = logging.WARNING if self._passed_over <= _MAX_WARNINGS else logging.DEBUG
        _logger.log(level, "Passing over offset %d of %s-%d: %s", record.offset, *partition, reason)

    def _read(self, partition: Partition, start: int, stop: int) -> Iterator[Record]:
        return self._log.read(partition, range(start, stop), self._deadline)

    def _postpone_disconnecting(self) -> None:
        if self._idle_timer is not None:
            self._idle_timer.cancel()
        self._idle_timer = threading.Timer(_IDLE_SECONDS, self.disconnect)
        self._idle_timer.daemon = True
        self._idle_timer.start()
