"""Dictionary topics in memory."""

import math
from collections import Counter

from kafka_lzw._scan import LogError, Partition
from kafka_lzw._survey import Edge, Layout
from kafka_lzw._topic_records import Record

MAIN = Partition("main", 0)


class MemoryLog:
    """Partitions of (key, value), or None where compaction has left a gap."""

    def __init__(self, records=(), others=()):
        self.partitions = {MAIN: list(records), **dict(others)}
        self.looks = self.records_read = 0
        self.before_look = lambda: None
        # The records that one look may fetch.
        self.quota = self.quota_left = math.inf

    def offsets(self, deadline, *, second_opinion):
        self.looks += 1
        self.quota_left = self.quota
        self.before_look()
        return {partition: range(len(records)) for partition, records in self.partitions.items()}

    def read(self, partition, offsets, deadline):
        for offset, record in enumerate(self.partitions[partition]):
            if offset in offsets and record is not None:
                self.quota_left -= 1
                if self.quota_left < 0:
                    raise LogError("over the quota")
                self.records_read += 1
                yield self.record(offset, *record)

    def record(self, offset, key, value, marks=b""):
        return Record(offset, 0, key, value or b"", value is None, marks)

    def disconnect(self):
        pass


class MemoryCluster(MemoryLog):
    """Every topic has three replicas, unless ``replica_counts`` says otherwise."""

    def __init__(self, records=()):
        super().__init__(records)
        self.replica_counts = {}
        self.deleting_topics = set()
        self.epoch = 0
        self.failure = None
        self.requests = Counter()

    def ask(self, request):
        self.requests[request] += 1
        if self.failure is not None:
            raise self.failure

    def layouts(self):
        self.ask("layouts")
        return {t: Layout(t, (1,), (self.replica_counts.get(t, 3),)) for t, _ in self.partitions}

    def replicas(self, data_topics):
        self.ask("replicas")
        return {topic: self.replica_counts.get(topic, 3) for topic in data_topics}

    def deleting(self, topics):
        self.ask("deleting")
        return self.deleting_topics & set(topics)

    def edges(self, partitions, *, ends):
        self.ask("edges")
        found = {}
        for partition in partitions:
            records = self.partitions[partition]
            first = next((offset for offset, record in enumerate(records) if record), -1)
            found[partition] = Edge(len(records), -1, self.epoch) if ends else Edge(first, 0, 0)
        return found

    def close(self):
        pass
