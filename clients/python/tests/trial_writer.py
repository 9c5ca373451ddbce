"""The producer that Java's trials drive: trial_writer.py BROKERS DICTIONARY_TOPIC TOPIC RECORDS

Until it is killed, it writes a line of RECORDS every 20 ms, under the key NUMBER/MILLISECONDS.
It prints "acked KEY" for each, and "status DICTIONARY_OR_REASON" on each change.
"""

import itertools
import logging
import sys
import time
from pathlib import Path

from confluent_kafka import Producer

import kafka_lzw


def report(error, message):
    if error is None:
        print("acked", message.key().decode(), flush=True)


def main(brokers, dictionary_topic, topic, records):
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(levelname)s %(message)s")
    settings = {"bootstrap.servers": brokers, "acks": "all", "on_delivery": report}
    producer = Producer(settings)
    writer = kafka_lzw.Writer(settings | {"lzw.dictionary.topic": dictionary_topic})
    shown = None
    for number, record in enumerate(itertools.cycle(Path(records).read_bytes().splitlines())):
        if (status := writer.status(topic)) != shown:
            print("status", status.dictionary_id or status.reason, flush=True)
            shown = status
        key = f"{number}/{time.time_ns() // 1_000_000}"
        producer.produce(topic, writer.encode(topic, record), key)
        producer.poll(0)
        time.sleep(0.02)


if __name__ == "__main__":
    main(*sys.argv[1:])
