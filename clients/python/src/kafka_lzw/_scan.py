"""Reads the dictionary topics to their ends, through any Kafka client, and keeps up with them."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from ._errors import DictionaryUnavailableError
from ._topic_records import Record

# How far from the end an index record is looked for, in turn. It is mostly the last record.
_HINT_OFFSETS = 1, 8, 32
_MAX_WARNINGS = 10

_logger = logging.getLogger("kafka_lzw")


class Partition(NamedTuple):
    topic: str
    number: int


class LogError(Exception):
    """A failure that another try may not meet. One that would is a DictionaryUnavailableError."""


class ForbiddenError(DictionaryUnavailableError):
    """The login failed, or lacks a right."""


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
class Contents:
    """What has been read of one partition."""

    # While an index record is looked for: how many of the last offsets are being read.
    window: int = 0
    hinted: bool = False
    last: Record | None = None
    cut_short: bool = False
    # The records after which reading went on with no check that they were still there.
    seams: list[tuple[int, int, bytes]] = field(default_factory=list)

    # By id, then by SHA-256: the offset.
    places: dict[bytes, dict[bytes, int]] = field(default_factory=dict)
    newer_ids: set[bytes] = field(default_factory=set)
    # Compaction may take these at any time.
    overwritten: set[bytes] = field(default_factory=set)
    pointers: dict[str, bytes | None] = field(default_factory=dict)
    in_service: dict[bytes, bool] = field(default_factory=dict)

    def add(self, digest: bytes, offset: int) -> None:
        self.places.setdefault(digest[:4], {})[digest] = offset


class Scan:
    """Knows where each dictionary lies, and holds none. For one thread at a time."""

    def __init__(self, log: Log, *, for_writer: bool = False) -> None:
        self._log = log
        self._for_writer = for_writer
        self._passed_over = 0
        self.contents: dict[Partition, Contents] = {}
        self.offsets: dict[Partition, range] = {}
        self.deadline = 0.0

    def look(self, *, thorough: bool) -> None:
        """Read each partition to its end. A thorough look trusts no hint and no one broker."""
        is_wary = thorough or self._for_writer
        self.offsets = self._log.offsets(self.deadline, second_opinion=is_wary)
        self.contents = {
            partition: contents
            for partition, contents in self.contents.items()
            if partition in self.offsets and not (thorough and (contents.hinted or contents.window))
        }
        for partition in self.offsets:
            if not self._read_on(partition) or (is_wary and not self._seams_hold(partition)):
                self._read_afresh(partition, [] if thorough else _HINT_OFFSETS)
            while searched := self.contents[partition].window:
                self._read_afresh(partition, [size for size in _HINT_OFFSETS if size > searched])

    def digests(self, dictionary_id: bytes) -> set[bytes]:
        return {
            digest
            for contents in self.contents.values()
            for digest in contents.places.get(dictionary_id, ())
        }

    def fetch(self, partition: Partition, digest: bytes) -> Record | None:
        """Return a listed dictionary's record. If it has gone, forget the whole partition."""
        offset = self.contents[partition].places[digest[:4]][digest]
        if offset in self.offsets[partition]:
            for record in self._read(partition, offset, offset + 1):
                if record.digest() == digest and record.file() is not None:
                    return record
        del self.contents[partition]
        return None

    def _read_afresh(self, partition: Partition, windows: Sequence[int]) -> None:
        offsets = self.offsets[partition]
        is_crowded = partition.number == 0 and len(offsets) > _HINT_OFFSETS[-1]
        window = windows[0] if windows and is_crowded else 0
        self.contents[partition] = Contents(window)
        self._take_all(partition, self._read(partition, offsets[-window:].start, offsets.stop))

    def _read_on(self, partition: Partition) -> bool:
        """Go on from the last record read, unless it has gone: offsets can be used again."""
        contents, offsets = self.contents.get(partition, Contents()), self.offsets[partition]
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
        seams = self.contents[partition].seams
        while seams:
            offset = seams[-1][0]
            if offset not in self.offsets[partition]:
                return False
            if [record[:3] for record in self._read(partition, offset, offset + 1)] != seams[-1:]:
                return False
            seams.pop()
        return True

    def _take_all(self, partition: Partition, records: Iterator[Record]) -> None:
        """Keep each record as it comes, so that a look that runs out of time is not in vain."""
        self.contents[partition].cut_short = True
        for record in records:
            if self.contents[partition].window and (hinted := self._hint(record)):
                self.contents[partition] = hinted
            self._take(partition, record)
        self.contents[partition].cut_short = False

    def _hint(self, record: Record) -> Contents | None:
        listing = record.listing()
        if listing is None:
            return None
        contents = Contents(hinted=True, cut_short=True)
        for digest, offset in listing:
            contents.add(digest, offset)
        if self._for_writer:
            if (rest := record.writers_index()) is None:
                return None
            contents.overwritten, contents.pointers, contents.in_service = rest
        return contents

    def _take(self, partition: Partition, record: Record) -> None:
        contents = self.contents[partition]
        if (digest := record.digest()) is not None:
            self._take_dictionary(partition, digest, record)
        elif pointer := record.pointer():
            contents.pointers[pointer[0]] = pointer[1]
        elif mark := record.mark():
            contents.in_service[mark[0]] = mark[1]
        elif record.key != b"index":
            self._pass_over(partition, record, "it is of no known form")
        contents.last = record

    def _take_dictionary(self, partition: Partition, digest: bytes, record: Record) -> None:
        contents = self.contents[partition]
        if record.file() is not None:
            contents.add(digest, record.offset)
            contents.overwritten.discard(digest)
            return
        contents.overwritten.add(digest)
        if record.is_newer():
            contents.newer_ids.add(digest[:4])
            self._pass_over(partition, record, "a later release wrote it")
        elif contents.in_service.get(digest, True):
            self._pass_over(partition, record, "it lacks the dictionary that its key names")

    def _pass_over(self, partition: Partition, record: Record, reason: str) -> None:
        self._passed_over += 1
        level = logging.WARNING if self._passed_over <= _MAX_WARNINGS else logging.DEBUG
        _logger.log(level, "Passing over offset %d of %s-%d: %s", record.offset, *partition, reason)

    def _read(self, partition: Partition, start: int, stop: int) -> Iterator[Record]:
        return self._log.read(partition, range(start, stop), self.deadline)
