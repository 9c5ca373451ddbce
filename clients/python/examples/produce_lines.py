"""Produces each line of standard input as a value: produce_lines.py BROKER TOPIC"""

import logging
import sys

from confluent_kafka import Producer

import kafka_lzw

logging.basicConfig(level=logging.INFO)
broker, topic = sys.argv[1:]
settings = {"bootstrap.servers": broker}
failures = []
producer = Producer(settings | {"on_delivery": lambda error, _: error and failures.append(error)})
with kafka_lzw.Writer(settings) as writer:
    writer.wait(topic, timeout=10)  # Or the first lines would be plain.
    for line in sys.stdin.buffer:
        while len(producer) > 10_000:
            producer.poll(1)
        producer.produce(topic, writer.encode(topic, line.rstrip(b"\n")))
producer.flush()
if failures:
    sys.exit(f"{len(failures)} lines were not delivered: {failures[0]}")
