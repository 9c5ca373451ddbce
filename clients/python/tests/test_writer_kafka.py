"""A writer that follows the dictionary topic, on the broker of clients/with-broker."""

import json
import logging
import pickle
import time
from uuid import uuid4

import pytest
from confluent_kafka import DeserializingConsumer, Producer, SerializingProducer
from confluent_kafka.admin import AdminClient, NewTopic
from samples import (
    FROM_JAVA,
    PUMPS,
    TRAINED,
    id_of,
    in_child,
    login,
    mark,
    needs_java,
    oauth_login,
    pointer,
    published,
    run_program,
    salted,
    spelled,
    table,
)

from kafka_lzw import Reader, Writer

pytestmark = needs_java

A, B = salted(1, TRAINED), salted(2, TRAINED)


class Store:
    """A new dictionary topic, on which A is current for the topic "pumps"."""

    def __init__(self, policy="compact"):
        self.topic = f"dictionaries-{uuid4()}"
        self.settings = {"lzw.dictionary.topic": self.topic}
        self.admin = AdminClient(login("admin"))
        self.create(policy)
        self.add(published(A), pointer("pumps", A))

    def create(self, policy="compact"):
        request = NewTopic(self.topic, 1, 1, config={"cleanup.policy": policy})
        self.admin.create_topics([request])[self.topic].result()

    def add(self, *records):
        producer = Producer(login("admin") | {"linger.ms": 0})
        for key, value in records:
            producer.produce(self.topic, value, key, partition=0)
        assert producer.flush(60) == 0


def await_status(writer, wanted, topic="pumps"):
    """``wanted`` is a dictionary or a reason."""
    label = wanted if isinstance(wanted, str) else id_of(wanted).hex()
    deadline = time.monotonic() + 50
    while label not in writer.status(topic):
        assert time.monotonic() < deadline, writer.status(topic)
        time.sleep(0.05)


@pytest.mark.any_client
def test_a_producer_with_only_the_read_right_follows_a_change_and_is_read_back(caplog):
    caplog.set_level(logging.DEBUG, "kafka_lzw")
    store, topic = Store(), f"pumps-{uuid4()}"
    store.add(pointer(topic, A))
    producers = {"acks": "all", "enable.idempotence": True, "transactional.id": "x", "linger.ms": 9}
    with Writer(oauth_login("reader") | producers | store.settings) as writer:
        producer = SerializingProducer(login("admin") | {"value.serializer": writer})
        producer.produce(topic, value=b"\x81 before the dictionary")
        assert writer.wait(topic, 60)
        producer.produce(topic, value=PUMPS)
        store.add(published(B), pointer(topic, B))
        await_status(writer, B, topic)
        producer.produce(topic, value=PUMPS)
        producer.produce(topic, value=None)
        assert producer.flush(60) == 0
    assert "CONFWARN" not in caplog.text
    assert [r.getMessage() for r in caplog.records if r.levelno > logging.INFO] == []
    assert caplog.text.count(f"with dictionary {id_of(A).hex()}") == 1

    group = {"group.id": f"app-{uuid4()}", "auto.offset.reset": "earliest"}
    consumer = DeserializingConsumer(login("reader") | group)
    consumer.subscribe([topic])
    values = [consumer.poll(60).value() for _ in range(4)]
    consumer.close()
    assert [value[1:5] for value in values[1:3]] == [id_of(A), id_of(B)]
    with Reader(login("reader") | store.settings) as reader:
        assert list(map(reader.decode, values)) == [
            b"\x81 before the dictionary",
            PUMPS,
            PUMPS,
            None,
        ]


def test_a_dictionary_that_is_retired_or_lost_is_given_up():
    store = Store()
    with Writer(login("admin") | store.settings) as writer:
        await_status(writer, A)
        store.add(mark(A, 1))
        await_status(writer, "learning")
        assert writer.encode("pumps", PUMPS) == PUMPS
        store.add(mark(A, 0))
        await_status(writer, A)

        store.admin.delete_topics([store.topic])[store.topic].result()
        await_status(writer, "unreachable")
        assert writer.encode("pumps", PUMPS) == PUMPS
        assert store.topic not in store.admin.list_topics(timeout=60).topics
        store.create()
        store.add(published(A))
        await_status(writer, A)


@pytest.mark.any_client
@pytest.mark.parametrize(
    ("user", "password", "policy", "reason", "advice"),
    [
        ("admin", None, "compact,delete", "unsafe-topic", "delete in its cleanup.policy"),
        ("outsider", None, "compact", "forbidden", "lacks the Read right"),
        ("reader", "wrong", "compact", "forbidden", "login failed"),
    ],
)
def test_a_reason_is_given_and_logged(caplog, user, password, policy, reason, advice):
    with Writer(login(user, password) | Store(policy).settings) as writer:
        await_status(writer, reason)
        assert writer.encode("pumps", PUMPS) == PUMPS
    (line,) = caplog.messages
    assert advice in line


def test_a_pinned_dictionary_is_found_through_the_index_that_java_wrote(caplog):
    frame = spelled(table(FROM_JAVA / "crowded.txt")[40][1])
    settings = {"lzw.dictionary.topic": "absent,crowded", "lzw.dictionary.id": frame[1:5].hex()}
    with Writer(login("reader") | settings) as writer:
        await_status(writer, frame[1:5].hex())
    assert "Passing over" not in caplog.text


@pytest.mark.any_client
def test_a_writer_follows_in_a_child_after_a_pickle_and_after_close():
    store = Store()
    with Writer(login("reader") | store.settings) as writer:
        await_status(writer, A)

        def write():
            with writer:
                await_status(writer, B)
                return writer.encode("pumps", PUMPS)

        def publish_and_write():
            # Not before the fork, or the parent could be connecting, with a lock of libc's held.
            store.add(published(B), pointer("pumps", B))
            return write()

        frame = in_child(publish_and_write)
        assert frame[1:5] == id_of(B)
        assert write() == write() == frame
        with pickle.loads(pickle.dumps(writer)) as copy:
            await_status(copy, B)


def test_a_program_ends_though_it_never_closes_its_writer():
    program = """
import json, os, sys, kafka_lzw
writer = kafka_lzw.Writer(json.loads(sys.argv[1]))
assert writer.wait("pumps", 60)
if os.fork():
    assert os.wait()[1] == 0
else:
    writer.encode("pumps", b"while it connects")
"""
    run_program(program, json.dumps(login("reader") | Store().settings))
