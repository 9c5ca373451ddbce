"""What a writer asks of the cluster beside reading, through confluent-kafka's admin client."""

import logging
import math
import time
from collections.abc import Collection
from concurrent.futures import Future, wait
from typing import Any

from confluent_kafka import KafkaError, KafkaException, Node, TopicCollection, TopicPartition
from confluent_kafka.admin import (  # type: ignore[attr-defined]
    AdminClient,
    ConfigResource,
    OffsetSpec,
)

from ._confluent import ConfluentLog, address
from ._handles import Handle
from ._scan import LogError, Partition
from ._survey import LOOK_SECONDS, Edge, Layout
from ._topic_records import is_topic

_REQUEST_SECONDS = 10
# librdkafka goes on asking for the leader of a deleted topic until its time is up.
_EDGE_SECONDS = 3
# Brokers log each refusal.
_REST_AFTER_DENIAL_SECONDS = 60
# Describing all topics is costly on a large cluster.
_USUAL_SECONDS = 60

_logger = logging.getLogger("kafka_lzw")

_UNKNOWN, _DENIED = KafkaError.UNKNOWN_TOPIC_OR_PART, KafkaError.TOPIC_AUTHORIZATION_FAILED


class _DebugLogger:
    """librdkafka reports each connection that fails, where a writer reports an outage once."""

    def log(self, level: int, *message: Any) -> None:
        _logger.debug(*message)


class ConfluentCluster(ConfluentLog):
    """The admin client stays connected. The consumer is needed only when something has changed."""

    def __init__(self, inherited: dict[str, Any], topics: list[str]) -> None:
        super().__init__(inherited, topics, LOOK_SECONDS)
        self._settings["logger"] = _DebugLogger()
        self._usual_replicas, self._usual_until = 0, -math.inf
        self._admin: Handle[AdminClient] = Handle(AdminClient)
        self._denied_until: dict[str, float] = {}
        self._edge_seconds = _REQUEST_SECONDS

    def layouts(self) -> dict[str, Layout]:
        return self._describe(self._topics, _UNKNOWN)

    def replicas(self, data_topics: Collection[str]) -> dict[str, int]:
        layouts = self._describe(list(filter(is_topic, data_topics)), _UNKNOWN, _DENIED)
        found = {topic: max(layout.replicas) for topic, layout in layouts.items()}
        return {topic: found[topic] if topic in found else self._usual() for topic in data_topics}

    def _usual(self) -> int:
        """The replicas of the best replicated other topic, or with none the number of brokers."""
        if time.monotonic() >= self._usual_until:
            with self._translating_errors():
                cluster = self._open().list_topics(timeout=_REQUEST_SECONDS)
            counts = [
                len(partition.replicas)
                for name, topic in cluster.topics.items()
                if name not in self._topics
                for partition in topic.partitions.values()
            ]
            self._usual_replicas = max(counts, default=len(cluster.brokers))
            self._usual_until = time.monotonic() + _USUAL_SECONDS
        return self._usual_replicas

    def deleting(self, topics: Collection[str]) -> set[str]:
        found = set()
        for topic in topics:
            if time.monotonic() >= self._denied_until.get(topic, -math.inf):
                request = [ConfigResource("topic", topic)]
                answers = self._open().describe_configs(request, request_timeout=_REQUEST_SECONDS)
                settings = self._result(answers[request[0]], _DENIED)
                if settings is None:
                    self._denied_until[topic] = time.monotonic() + _REST_AFTER_DENIAL_SECONDS
                elif "delete" in (getattr(settings.get("cleanup.policy"), "value", None) or ""):
                    found.add(topic)
        return found

    def edges(self, partitions: Collection[Partition], *, ends: bool) -> dict[Partition, Edge]:
        if not partitions:
            return {}
        spec = OffsetSpec.latest() if ends else OffsetSpec.for_timestamp(0)  # type: ignore[no-untyped-call]
        request = {TopicPartition(*partition): spec for partition in partitions}
        answers = self._open().list_offsets(request, request_timeout=self._edge_seconds)
        found = {}
        for name, answer in answers.items():
            edge = self._result(answer)
            partition = Partition(name.topic, name.partition)
            found[partition] = Edge(edge.offset, edge.timestamp, edge.leader_epoch)
        self._edge_seconds = _EDGE_SECONDS
        return found

    def close(self) -> None:
        self.disconnect()
        self._admin.close()
        # The first request has to connect and log in.
        self._edge_seconds = _REQUEST_SECONDS

    def _describe(self, topics: list[str], *harmless: int) -> dict[str, Layout]:
        """The request goes to the broker that the last answer named, which changes at random.

        So a leader that is cut off from the controller does not keep the last word.
        """
        if not topics:
            return {}
        answers = self._open().describe_topics(
            TopicCollection(topics), request_timeout=_REQUEST_SECONDS
        )
        found = {}
        for topic, answer in answers.items():
            if (description := self._result(answer, *harmless)) and description.partitions:
                partitions = sorted(description.partitions, key=lambda partition: partition.id)
                if topic == self._topics[0]:
                    self._remember(partitions[0].isr)
                found[topic] = Layout(
                    str(description.topic_id),
                    tuple(partition.leader and partition.leader.id for partition in partitions),
                    tuple(len(partition.replicas) for partition in partitions),
                )
        return found

    def _remember(self, brokers: list[Node]) -> None:
        """A producer outlives the broker that it started from, and so must the next client here."""
        known = [address(broker.host, broker.port) for broker in brokers if broker.host]
        self._settings["bootstrap.servers"] = ",".join(dict.fromkeys([self._brokers, *known]))

    def _open(self) -> AdminClient:
        self._last_error = None
        return self._admin.open(self._settings)

    def _result(self, answer: Future[Any], *harmless: int) -> Any:
        """Return None for a harmless error."""
        deadline = time.monotonic() + 2 * _REQUEST_SECONDS
        with self._translating_errors():
            while not wait([answer], 0.5).done:
                self._run_callbacks()
                if self._last_error and self._last_error.code() == KafkaError._AUTHENTICATION:
                    raise KafkaException(self._last_error)
                if time.monotonic() > deadline:
                    raise LogError("the broker did not answer")
            try:
                return answer.result()
            except KafkaException as exception:
                if exception.args[0].code() not in harmless:
                    raise
        return None

    def _run_callbacks(self) -> None:
        super()._run_callbacks()
        if self._admin.client is not None:
            self._admin.client.poll(0)
