"""Prints the bytes that a Python producer makes a broker write for each record.

    broker_bytes.py BROKER LOG_DIR DICTIONARY RECORDS

LOG_DIR is the broker's log.dirs. RECORDS has one record a line, none of which DICTIONARY was
trained on. The topics that it creates are left behind.
"""

import sys
import time
from itertools import product
from pathlib import Path
from uuid import uuid4

from confluent_kafka import Producer
from confluent_kafka.admin import AdminClient, NewTopic

import kafka_lzw

RECORDS_A_SECOND = 200


def main(broker, log_dir, dictionary, records):
    connection = {"bootstrap.servers": broker}
    writer = kafka_lzw.Writer({"lzw.dictionary.path": dictionary})
    cases = {
        f"bytes-{uuid4()}": c for c in product((5, 100, 1000), ("none", "zstd"), (False, True))
    }
    admin = AdminClient(connection)
    for created in admin.create_topics([NewTopic(topic, 1, 1) for topic in cases]).values():
        created.result()
    producers = {}
    for topic, (linger, codec, _) in cases.items():
        producers[topic] = Producer(connection | {"linger.ms": linger, "compression.type": codec})
        producers[topic].list_topics(topic, timeout=60)

    lines = Path(records).read_bytes().splitlines()
    start = time.monotonic()
    for number, record in enumerate(lines):
        time.sleep(max(0, start + number / RECORDS_A_SECOND - time.monotonic()))
        for topic, (_, _, encodes) in cases.items():
            producers[topic].produce(topic, writer.encode(topic, record) if encodes else record)

    print("linger.ms", "compression.type", "Writer", "bytes a record", sep="\t")
    for topic, case in cases.items():
        if producers[topic].flush(60):
            sys.exit("Some records were not delivered.")
        size = sum(segment.stat().st_size for segment in Path(log_dir).glob(f"{topic}-0/*.log"))
        print(*case, round(size / len(lines)), sep="\t")


if __name__ == "__main__":
    main(*sys.argv[1:])
