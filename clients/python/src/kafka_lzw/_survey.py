"""What a writer knows of the dictionary topics, kept up to date with few requests."""

import logging
import math
import time
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple, Protocol

from ._core import loops
from ._dictionary import encoder_for
from ._errors import LzwError
from ._rule import (
    ENOUGH_REPLICAS,
    GRACE_SECONDS,
    PERMIT_SECONDS,
    Copy,
    Presence,
    Reason,
    Snapshot,
    now,
    risk_of,
)
from ._scan import Contents, Log, LogError, Partition, Scan

LOOK_SECONDS = 20
_DESCRIBE_SECONDS = 10
_JUDGE_SECONDS = 20
_READ_BACK_SECONDS = 300
# Longer than any gap between two looks while all is well.
_PAUSE_SECONDS = 10

_logger = logging.getLogger("kafka_lzw")


class Layout(NamedTuple):
    topic_id: str
    leaders: tuple[int | None, ...]
    replicas: tuple[int, ...]


class Edge(NamedTuple):
    """A partition's first record, or its end."""

    offset: int
    timestamp: int
    leader_epoch: int


class Cluster(Log, Protocol):
    """The dictionary topics, with what a writer must know of the cluster. Each call asks anew."""

    def layouts(self) -> dict[str, Layout]:
        """Describe the dictionary topics that exist."""

    def replicas(self, data_topics: Collection[str]) -> dict[str, int]:
        """A topic that cannot be described counts as the best replicated other one."""

    def deleting(self, topics: Collection[str]) -> set[str]:
        """Return those whose cleanup policy deletes, as far as the login may see."""

    def edges(self, partitions: Collection[Partition], *, ends: bool) -> dict[Partition, Edge]: ...

    def close(self) -> None:
        """End all connections, where ``disconnect`` ends only those for reading."""


@dataclass
class _Sighting:
    """A dictionary at one place, for as long as nothing shows that it may have left it."""

    partition: Partition
    contents: Contents
    offset: int
    first_seen: float
    read_at: float = -math.inf


class Survey:
    """For one thread. Only ``refresh`` and ``read_back`` do I/O."""

    def __init__(self, cluster: Cluster, topics: list[str], pinned_id: bytes | None) -> None:
        self.cluster = cluster
        self._scan = Scan(cluster, for_writer=True)
        self._home = Partition(topics[0], 0)
        # A pointer is followed only to its own topic, since readers may know of no other.
        self._usable_topics = topics[:1] if pinned_id is None else topics
        self._pinned_id = pinned_id
        self._layouts: dict[str, Layout] = {}
        self._edges: dict[bool, dict[Partition, Edge]] = {}
        self._asks_ends = False
        self._deleting: set[str] = set()
        self._data_replicas: dict[str, int] = {}
        # By topic and SHA-256. A mark holds even if the topic loses it.
        self._marks: dict[str, dict[bytes, bool]] = {topic: {} for topic in topics}
        self._sightings: dict[bytes, _Sighting] = {}
        self._taken_at = self._described_at = self._judged_at = self._read_at = -math.inf
        # The last time at which a dictionary could have been lost unseen.
        self._doubted_at = now()
        self._heard_at = -math.inf
        # Files that are no dictionary of this release.
        self._unusable: set[bytes] = set()
        self.encoders: dict[bytes, loops.Encoder] = {}

    def refresh(self, data_topics: Collection[str]) -> None:
        """Catch up with the topics. While nothing changes, that mostly takes one request."""
        began = now()
        self._scan.deadline = time.monotonic() + LOOK_SECONDS
        after_outage = (
            began - self._heard_at > _PAUSE_SECONDS or began - self._taken_at > PERMIT_SECONDS
        )
        self._heard_at = -math.inf
        if after_outage or began - self._read_at > _READ_BACK_SECONDS or self._has_changed(began):
            self._look(began)
        if after_outage:
            self._doubted_at = began
        has_new_topics = not self._data_replicas.keys() >= set(data_topics)
        if has_new_topics or began - self._judged_at >= _JUDGE_SECONDS:
            self._judge(data_topics)
            self._judged_at = began
        self._taken_at, self._heard_at = began, now()

    def _has_changed(self, began: float) -> bool:
        if began - self._described_at >= _DESCRIBE_SECONDS or self._home.topic not in self._layouts:
            self._described_at = began
            if self.cluster.layouts() != self._layouts:
                return True
        # In turns. The first record tells of a log that was emptied, and the end of new records.
        self._asks_ends = ends = not self._asks_ends
        return self.cluster.edges(self._edges[ends], ends=ends) != self._edges[ends]

    def _look(self, began: float) -> None:
        before = self._history()
        self._layouts = self.cluster.layouts()
        partitions = [
            Partition(topic, number)
            for topic, layout in self._layouts.items()
            for number in range(len(layout.leaders))
        ]
        self._edges = {ends: self.cluster.edges(partitions, ends=ends) for ends in (False, True)}
        if self._history() != before:
            self._doubted_at = began
        self._read(thorough=False)
        self._described_at = began
        self._judged_at = -math.inf

    def _history(self) -> object:
        """All that stays equal while records are only added."""
        epochs = [end.leader_epoch for end in self._edges.get(True, {}).values()]
        return self._layouts, self._edges.get(False), epochs

    def _read(self, *, thorough: bool) -> None:
        self._read_at = -math.inf
        self._scan.look(thorough=thorough)
        for partition, contents in self._scan.contents.items():
            if partition.number == 0:
                self._marks[partition.topic] |= contents.in_service
        self._sightings = dict(self._sight())
        for partition, end in self._edges[True].items():
            if self._scan.offsets.get(partition, range(-1)).stop < end.offset:
                raise LogError("two brokers disagree on where it ends")
        self._read_at = now()

    def _sight(self) -> Iterator[tuple[bytes, _Sighting]]:
        """Yield each whole dictionary that may be used, those of the first topic last."""
        for partition, contents in reversed(self._scan.contents.items()):
            if partition.topic not in self._usable_topics:
                continue
            for digest, offset in chain.from_iterable(map(dict.items, contents.places.values())):
                seen = self._sightings.get(digest)
                if seen is None or seen.contents is not contents or seen.offset != offset:
                    seen = _Sighting(partition, contents, offset, now())
                if digest not in contents.overwritten:
                    yield digest, seen

    def _judge(self, data_topics: Collection[str]) -> None:
        present = [topic for topic in self._usable_topics if topic in self._layouts]
        self._deleting = self.cluster.deleting(present)
        if any(min(self._layouts[topic].replicas) < ENOUGH_REPLICAS for topic in present):
            self._data_replicas = self.cluster.replicas(data_topics)
        else:
            self._data_replicas = dict.fromkeys(data_topics, ENOUGH_REPLICAS)

    def read_back(self, digests: Collection[bytes]) -> None:
        """Fetch those that are due, make their encoders, and forget all others."""
        self.encoders = {d: encoder for d, encoder in self.encoders.items() if d in digests}
        self._scan.deadline = time.monotonic() + LOOK_SECONDS
        lacks_pin = self._pinned_id is not None and not self._scan.digests(self._pinned_id)
        doubts_hint = lacks_pin and any(c.hinted for c in self._scan.contents.values())
        try:
            if doubts_hint or not all(map(self._fetch_if_due, digests)):
                self._read(thorough=True)
                if not all(map(self._fetch_if_due, digests)):
                    self._read_at = -math.inf
                    raise LogError("it changed while it was read")
        finally:
            # Even after a failure, so that under a quota what was fetched still counts.
            self._heard_at = now()

    def _fetch_if_due(self, digest: bytes) -> bool:
        """False if the dictionary is not where it was listed."""
        seen = self._sighting(digest)
        if seen is None:
            return True
        asked_at = now()
        if self._is_read_back(digest, seen) and asked_at - seen.read_at < _READ_BACK_SECONDS:
            return True
        record = self._scan.fetch(seen.partition, digest)
        if record is None:
            return False
        seen.read_at = asked_at
        if digest not in self.encoders:
            try:
                self.encoders[digest] = encoder_for(record.file() or b"")
            except LzwError as error:
                self._unusable.add(digest)
                _logger.warning("Dictionary %s cannot be used. %s", digest[:4].hex(), error)
        return True

    def _wanted(self, data_topic: str) -> bytes | None:
        if self._pinned_id is None:
            return self._scan.contents.get(self._home, Contents()).pointers.get(data_topic)
        marked = [d for marks in self._marks.values() for d in marks if d[:4] == self._pinned_id]
        return min(self._scan.digests(self._pinned_id) or marked, default=None)

    def snapshot(self, data_topic: str, held: bytes | None, trouble: Reason | None) -> Snapshot:
        wanted = self._wanted(data_topic)
        copies = {digest: self._copy(digest, data_topic) for digest in (wanted, held) if digest}
        risk = self._risk(self._home.topic, data_topic)
        return Snapshot(self._taken_at, trouble, risk, self._pinned_id is not None, wanted, copies)

    def _copy(self, digest: bytes, data_topic: str) -> Copy:
        seen = self._sighting(digest)
        if self._scan.digests(digest[:4]) - {digest}:
            presence = Presence.ID_TAKEN
        elif seen is None:
            presence = Presence.ABSENT
        else:
            presence = Presence.READ_BACK if self._is_read_back(digest, seen) else Presence.LISTED
        return Copy(
            presence,
            all(marks.get(digest, True) for marks in self._marks.values()),
            self._risk((seen.partition if seen else self._home).topic, data_topic),
            seen.first_seen + GRACE_SECONDS if seen else math.inf,
        )

    def _sighting(self, digest: bytes) -> _Sighting | None:
        """A look that was cut short may have found that the log is another by now."""
        seen = self._sightings.get(digest)
        if seen is None or digest in self._unusable or digest in seen.contents.overwritten:
            return None
        return seen if self._scan.contents.get(seen.partition) is seen.contents else None

    def _is_read_back(self, digest: bytes, seen: _Sighting) -> bool:
        return seen.read_at >= self._doubted_at and digest in self.encoders

    def _risk(self, topic: str, data_topic: str) -> str | None:
        if topic not in self._layouts:
            return None
        data_replicas = self._data_replicas.get(data_topic, ENOUGH_REPLICAS)
        risk = risk_of(topic in self._deleting, min(self._layouts[topic].replicas), data_replicas)
        return risk and f"{topic} {risk}"
