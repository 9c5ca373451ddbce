"""Prints the first values of a topic, one a line: print_topic.py BROKER TOPIC COUNT"""

import sys
from contextlib import closing
from uuid import uuid4

from confluent_kafka import Consumer, KafkaException

import kafka_lzw

broker, topic, count = sys.argv[1:]
settings = {
    "bootstrap.servers": broker,
    "group.id": f"example-{uuid4()}",
    "auto.offset.reset": "earliest",
    "isolation.level": "read_committed",
}
with kafka_lzw.Reader(settings) as reader, closing(Consumer(settings)) as consumer:
    consumer.subscribe([topic])
    for _ in range(int(count)):
        (message,) = consumer.consume()
        if message.error():
            raise KafkaException(message.error())
        sys.stdout.buffer.write((reader.decode(message.value()) or b"") + b"\n")
