"""The dictionary topics, through confluent-kafka."""

import logging
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from confluent_kafka import (
    Consumer,
    KafkaError,
    KafkaException,
    Message,
    ThrottleEvent,
    TopicPartition,
)
from confluent_kafka.admin import ClusterMetadata  # type: ignore[attr-defined]

from ._handles import Handle
from ._scan import ForbiddenError, LogError, Partition
from ._topic_records import Record

# For how long a delay that a quota caused explains a failure.
_THROTTLED_SECONDS = 60

_CONSUMER = {
    # confluent-kafka insists on a name.
    "group.id": "kafka-lzw-reader",
    "enable.auto.commit": False,
    "enable.auto.offset.store": False,
    "auto.offset.reset": "error",
    "enable.partition.eof": True,
    "isolation.level": "read_uncommitted",
    # Little is fetched ahead, since most reads want one record.
    "max.partition.fetch.bytes": 256 << 10,
    "queued.max.messages.kbytes": 256,
    "fetch.queue.backoff.ms": 1,
    "fetch.wait.max.ms": 20,
}

_logger = logging.getLogger("kafka_lzw")


class ConfluentLog:
    """Connects when first used. Its consumer joins no group, commits and creates nothing."""

    def __init__(self, inherited: dict[str, Any], topics: list[str], wait: float) -> None:
        self._topics = topics
        self._brokers = str(inherited["bootstrap.servers"])
        # A fraction of the wait, so that a silent broker leaves time for another.
        self._patience = wait / 4
        patience_ms = min(max(int(1000 * self._patience), 1000), 300_000)
        self._settings = inherited | {
            "allow.auto.create.topics": False,
            "socket.timeout.ms": max(patience_ms, 1020),
            "socket.connection.setup.timeout.ms": patience_ms,
            "api.version.request.timeout.ms": patience_ms,
            "error_cb": self._note,
            "throttle_cb": self._note_throttle,
            "logger": _logger,
        }
        self._consumer: Handle[Consumer] = Handle(Consumer)
        self._throttled_until = -math.inf
        self._last_error: KafkaError | None = None
        # The addresses of brokers on whose word the last look did not rest.
        self._witnesses: list[str] = []

    def __str__(self) -> str:
        return f"{' or '.join(self._topics)} at {self._brokers}"

    def offsets(self, deadline: float, *, second_opinion: bool) -> dict[Partition, range]:
        if second_opinion and self._witnesses:
            # librdkafka lets no one choose whom to ask, but by where a new client starts.
            self.disconnect()
            self._connect({"bootstrap.servers": ",".join(self._witnesses)})
            self._witnesses = []
        consumer = self._connect({})
        found = {}
        answers = []
        with self._translating_errors():
            for topic in self._topics:
                answer = consumer.list_topics(topic, timeout=self._timeout(deadline))
                answers.append(answer)
                error = answer.topics[topic].error
                if error is not None and error.code() != KafkaError.UNKNOWN_TOPIC_OR_PART:
                    raise KafkaException(error)
                for number in answer.topics[topic].partitions:
                    bounds = consumer.get_watermark_offsets(
                        TopicPartition(topic, number), timeout=self._timeout(deadline)
                    )
                    if bounds is None:
                        raise self._failure("the leader did not answer")
                    found[Partition(topic, number)] = range(*bounds)
        self._witnesses = _witnesses(answers)
        return found

    def read(self, partition: Partition, offsets: range, deadline: float) -> Iterator[Record]:
        if not offsets:
            return
        consumer = self._connect({})
        with self._translating_errors():
            consumer.assign([TopicPartition(*partition, offsets.start)])
            try:
                yield from self._poll(consumer, offsets, deadline)
            finally:
                # Or it would go on fetching until it is closed.
                if self._consumer.client is consumer:
                    consumer.unassign()

    def _poll(self, consumer: Consumer, offsets: range, deadline: float) -> Iterator[Record]:
        position = offsets.start
        while position < offsets.stop:
            message = consumer.poll(self._timeout(deadline))
            if message is None:
                raise self._failure("the leader did not answer")
            error, offset = message.error(), message.offset() or 0
            if error is None:
                position = offset + 1
                if offset in offsets:
                    yield _record(offset, message)
            elif error.code() == KafkaError._PARTITION_EOF and offset >= offsets.stop:
                return
            # librdkafka looks for the group's coordinator, though nothing here needs one.
            elif error.code() != KafkaError.GROUP_AUTHORIZATION_FAILED:
                raise KafkaException(error)

    def disconnect(self) -> None:
        self._consumer.close()

    def _connect(self, overrides: dict[str, Any]) -> Consumer:
        if self._consumer.client is None:
            self._last_error = None
        return self._consumer.open(self._settings | _CONSUMER | overrides)

    def _timeout(self, deadline: float) -> float:
        left = deadline - time.monotonic()
        if left <= 0:
            raise self._failure("there is more to read, and the next look-up goes on from here")
        # Twice librdkafka's own, so that it can move on to another address by itself.
        return min(left, 2 * self._patience)

    def _run_callbacks(self) -> None:
        """Why a connection failed is told only to a callback, which a poll runs."""
        if self._consumer.client is not None:
            self._consumer.client.poll(0)

    def _note(self, error: KafkaError) -> None:
        if error.code() != KafkaError._ALL_BROKERS_DOWN:
            self._last_error = error

    def _note_throttle(self, event: ThrottleEvent) -> None:
        if event.throttle_time > 0:
            self._throttled_until = time.monotonic() + event.throttle_time + _THROTTLED_SECONDS

    def _failure(self, reason: str) -> LogError:
        if time.monotonic() < self._throttled_until:
            return LogError(
                "the broker holds this client to a quota, such as consumer_byte_rate."
                " What was fetched is kept, so try again, or raise the quota or the wait"
            )
        return LogError(reason)

    @contextmanager
    def _translating_errors(self) -> Iterator[None]:
        try:
            yield
        except KafkaException as exception:
            error = exception.args[0]
            if error.code() == KafkaError.TOPIC_AUTHORIZATION_FAILED:
                self.disconnect()
                raise ForbiddenError(f"The login lacks the Read right on {self}.") from exception
            self._run_callbacks()
            if self._last_error and self._last_error.code() == KafkaError._AUTHENTICATION:
                self.disconnect()
                raise ForbiddenError(f"The login failed: {self._last_error.str()}.") from exception
            raise self._failure((self._last_error or error).str()) from exception


def address(host: str | None, port: int) -> str:
    return f"[{host}]:{port}" if ":" in str(host) else f"{host}:{port}"


def _record(offset: int, message: Message) -> Record:
    key, value = message.key() or b"", message.value()
    marks = dict(message.headers() or []).get("marks") if key == b"index" else None
    marks = marks if isinstance(marks, bytes) else b""
    return Record(offset, message.timestamp()[1], key, value or b"", value is None, marks)


def _witnesses(answers: list[ClusterMetadata]) -> list[str]:
    leaders = {
        partition.leader
        for answer in answers
        for topic in answer.topics.values()
        for partition in topic.partitions.values()
    }
    first = answers[0]
    others = {
        broker.id: address(broker.host, broker.port)
        for broker in first.brokers.values()
        if f"{broker.host}:{broker.port}" not in str(first.orig_broker_name)
    }
    if len(first.brokers) < 2:
        return []
    return [others[number] for number in others.keys() - leaders] or list(others.values())
