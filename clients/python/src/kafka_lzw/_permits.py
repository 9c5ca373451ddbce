"""The thread that holds each data topic's permit to the rule."""

import logging
import math
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue

from ._errors import DictionaryUnavailableError
from ._rule import GRACE_SECONDS, Reason, Snapshot, decide, now
from ._scan import ForbiddenError, LogError
from ._survey import Survey

_ROUND_SECONDS = 2
# Brokers log each refusal.
_REST_AFTER_REFUSAL_SECONDS = 10
_IDLE_SECONDS = 3600

_logger = logging.getLogger("kafka_lzw")


@dataclass(frozen=True, slots=True)
class Permit:
    encode: Callable[[bytes], bytes | None] | None
    until: float
    label: str
    """The dictionary's id, or with no ``encode`` the reason."""


def denial(reason: Reason) -> Permit:
    return Permit(None, math.inf, reason)


class Topic:
    """Callers of ``encode`` read ``permit`` and set ``was_used``. The rest is the thread's."""

    def __init__(self, permit: Permit) -> None:
        self.permit = permit
        self.was_used = True
        self.used_at = now()
        self.held: bytes | None = None
        self.fetch: bytes | None = None
        self.logged = ""


class Permits:
    """Its thread starts with the first topic, and ends for good on ``stop``."""

    def __init__(self, survey: Survey) -> None:
        self.topics: dict[str, Topic] = {}
        self.changed = threading.Condition()
        self._survey = survey
        self._is_stopped = False
        self._decided_at = -math.inf
        # Unlike an Event, it may be used by the garbage collector.
        self._wake: SimpleQueue[None] = SimpleQueue()
        self._thread = threading.Thread(target=self._run, name="kafka-lzw-writer", daemon=True)

    def topic(self, name: str) -> Topic:
        with self.changed:
            if name not in self.topics:
                self.topics[name] = Topic(denial("learning"))
                self._wake.put(None)
            if self._thread.ident is None:
                # No thread can start while Python exits. Values stay plain then.
                with suppress(RuntimeError):
                    self._thread.start()
            return self.topics[name]

    def stop(self) -> None:
        self._is_stopped = True
        self._wake.put(None)

    def join(self, timeout: float) -> None:
        if self._thread.is_alive():
            self._thread.join(timeout)

    def _run(self) -> None:
        try:
            while not self._is_stopped:
                pause = self.run_round()
                with suppress(Empty):
                    self._wake.get(timeout=pause)
                    while True:
                        self._wake.get_nowait()
        finally:
            self._survey.cluster.close()

    def run_round(self) -> float | None:
        """Return the seconds until the next round, or None if there is no topic to keep up."""
        survey, topics = self._survey, self._busy_topics()
        if not topics:
            survey.cluster.close()
            return None
        trouble: Reason | None = None
        problem = ""
        try:
            survey.refresh(topics)
            # Every doubtful permit is withdrawn before the slow part.
            self._apply(topics, None)
            needed = [digest for topic in topics.values() for digest in (topic.fetch, topic.held)]
            survey.read_back({digest for digest in needed if digest})
            survey.cluster.disconnect()
        except Exception as error:
            trouble = "forbidden" if isinstance(error, ForbiddenError) else "unreachable"
            problem = f"Could not read {survey.cluster}: {str(error).rstrip('.')}."
            if not isinstance(error, LogError | DictionaryUnavailableError):
                _logger.debug("A look at the dictionary topic failed", exc_info=True)

        snapshots = self._apply(topics, trouble)
        for name, topic in topics.items():
            _log_change(name, topic, snapshots[name], problem)
        if trouble is not None:
            survey.cluster.close()
            return _REST_AFTER_REFUSAL_SECONDS if trouble == "forbidden" else _ROUND_SECONDS
        copies = [copy for seen in snapshots.values() for copy in seen.copies.values()]
        waits = [copy.usable_from - self._decided_at for copy in copies]
        if any(topic.fetch for topic in topics.values()):
            waits.append(GRACE_SECONDS)
        return min([_ROUND_SECONDS, *(wait for wait in waits if wait > 0)])

    def _busy_topics(self) -> dict[str, Topic]:
        with self.changed:
            for name, topic in list(self.topics.items()):
                if topic.was_used:
                    topic.was_used, topic.used_at = False, now()
                elif now() - topic.used_at > _IDLE_SECONDS:
                    del self.topics[name]
            return dict(self.topics)

    def _apply(self, topics: dict[str, Topic], trouble: Reason | None) -> dict[str, Snapshot]:
        snapshots = {}
        self._decided_at = now()
        for name, topic in topics.items():
            seen = snapshots[name] = self._survey.snapshot(name, topic.held, trouble)
            topic.held, reason, until, topic.fetch = decide(seen, topic.held, self._decided_at)
            if reason is not None:
                topic.permit = denial(reason)
            else:
                assert topic.held is not None
                encoder = self._survey.encoders[topic.held]
                topic.permit = Permit(encoder.encode, until, topic.held[:4].hex())
        with self.changed:
            self.changed.notify_all()
        return snapshots


def _log_change(name: str, topic: Topic, seen: Snapshot, problem: str) -> None:
    label = topic.permit.label
    if label == topic.logged:
        return
    topic.logged = label
    if topic.permit.encode is not None:
        _logger.info("Writing %s with dictionary %s", name, label)
        return
    level, advice = logging.WARNING, problem
    if label == "learning" and (topic.held or topic.fetch):
        level, advice = logging.INFO, "Its dictionary will be used in a moment."
    elif label == "learning":
        advice = f"Give it a dictionary with 'kafka-lzw train --topic {name} --publish'."
    elif label == "configured":
        advice = "The dictionary that lzw.dictionary.id names is retired or deleted."
    elif label == "unsafe-topic":
        risk = next((copy.risk for copy in seen.copies.values() if copy.risk), seen.risk)
        advice = f"{risk}. 'kafka-lzw dictionary check' gives the command that mends it."
    elif not problem:
        advice = (
            "Its dictionary could not be read back, and this writer cannot restore it."
            " Run 'kafka-lzw dictionary check', and import a backup if it is lost."
        )
    _logger.log(level, "Writing %s with no dictionary (%s). %s", name, label, advice)
