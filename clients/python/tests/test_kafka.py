"""With confluent-kafka, on the broker of clients/with-broker."""

import random
import socket
from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

import pytest
from confluent_kafka import DeserializingConsumer, Producer
from samples import (
    BROKER,
    FROM_JAVA,
    RECORD,
    frame_for,
    in_child,
    login,
    needs_java,
    oauth_login,
    published,
    salted,
    spelled,
    table,
)

from kafka_lzw import DictionaryUnavailableError, Reader

pytestmark = needs_java

A = salted(1)


def test_a_consumer_reads_what_java_wrote_while_it_learned():
    sent = [tuple(map(spelled, row)) for row in table(FROM_JAVA / "orders.txt")]
    settings = login("reader") | {"group.id": f"app-{uuid4()}", "auto.offset.reset": "earliest"}
    with Reader(settings) as reader:
        consumer = DeserializingConsumer(
            settings | {"key.deserializer": reader, "value.deserializer": reader}
        )
        consumer.subscribe(["orders"])
        messages = [consumer.poll(60) for _ in sent]
        consumer.close()
    assert [(message.key(), message.value()) for message in messages] == sent


@pytest.mark.any_client
def test_the_index_that_java_wrote_is_used(caplog):
    rows = table(FROM_JAVA / "crowded.txt")
    with Reader(login("reader") | {"lzw.dictionary.topic": "absent,crowded"}) as reader:
        for record, frame in rows[0], rows[40], rows[-1]:
            assert reader.decode(spelled(frame)) == spelled(record)
    assert "Passing over" not in caplog.text


def test_a_dictionary_is_waited_for_on_a_topic_that_does_not_exist_yet(caplog):
    topic = f"late-{uuid4()}"
    producer = Producer(login("admin") | {"transactional.id": topic, "compression.type": "gzip"})
    settings = login("reader") | {"lzw.dictionary.topic": topic, "lzw.dictionary.wait.ms": 60_000}
    with Reader(settings) as reader, ThreadPoolExecutor() as pool:
        record = pool.submit(reader.decode, frame_for(A))
        # As a mirror with exactly-once does, which leaves a marker as the last offset.
        producer.init_transactions(60)
        producer.begin_transaction()
        producer.produce(topic, key=None, value=None)
        key, value = published(A)
        producer.produce(topic, key=key, value=value)
        producer.commit_transaction(60)
        assert record.result() == RECORD
    assert "Passing over offset 0" in caplog.text


def test_a_missing_dictionary_is_named_and_its_topic_is_not_created():
    topic = f"absent-{uuid4()}"
    settings = login("admin") | {"lzw.dictionary.topic": topic, "lzw.dictionary.wait.ms": 3000}
    with (
        Reader(settings | {"allow.auto.create.topics": True}) as reader,
        pytest.raises(DictionaryUnavailableError, match=f"It is not on {topic}"),
    ):
        reader.decode(frame_for(A))
    assert topic not in Producer(login("admin")).list_topics(timeout=60).topics


@pytest.mark.parametrize(
    ("settings", "problem"),
    [(login("outsider"), "lacks the Read right"), (login("reader", "wrong"), "login failed")],
)
def test_a_refusal_is_named(settings, problem):
    with Reader(settings) as reader, pytest.raises(DictionaryUnavailableError, match=problem):
        reader.decode(frame_for(A))


@pytest.mark.any_client
def test_a_silent_broker_is_given_up():
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        with (
            Reader({"bootstrap.servers": address, "lzw.dictionary.wait.ms": 500}) as reader,
            pytest.raises(DictionaryUnavailableError, match=f"Could not read .* at {address}"),
        ):
            reader.decode(frame_for(A))


@pytest.mark.any_client
def test_a_child_reads_though_its_parent_was_connected_at_the_fork():
    first, second, third = table(FROM_JAVA / "crowded.txt")[:3]
    with Reader(login("reader") | {"lzw.dictionary.topic": "crowded"}) as reader:
        assert reader.decode(spelled(first[1])) == spelled(first[0])

        def read_and_close():
            with reader:
                return reader.decode(spelled(second[1]))

        assert in_child(read_and_close) == spelled(second[0])
        assert reader.decode(spelled(third[1])) == spelled(third[0])


@pytest.mark.any_client
def test_a_login_by_oauth_cb_works():
    record, frame = table(FROM_JAVA / "crowded.txt")[0]
    with Reader(oauth_login("reader") | {"lzw.dictionary.topic": "crowded"}) as reader:
        assert reader.decode(spelled(frame)) == spelled(record)


@pytest.mark.any_client
def test_the_arguments_of_kafka_python_work():
    record, frame = table(FROM_JAVA / "crowded.txt")[0]
    arguments = {
        "bootstrap_servers": [BROKER, BROKER],
        "security_protocol": "SASL_PLAINTEXT",
        "sasl_mechanism": "PLAIN",
        "sasl_plain_username": "reader",
        "sasl_plain_password": "reader",
        "ssl_context": None,
        "group_id": "billing",
        "value_deserializer": bytes.decode,
    }
    with Reader(arguments | {"lzw.dictionary.topic": "crowded"}) as reader:
        assert reader.decode(spelled(frame)) == spelled(record)


def test_a_silent_first_address_is_passed_over():
    record, frame = table(FROM_JAVA / "crowded.txt")[0]
    with socket.create_server(("127.0.0.1", 0)) as silent:
        addresses = f"127.0.0.1:{silent.getsockname()[1]},{BROKER}"
        settings = {"bootstrap.servers": addresses, "lzw.dictionary.topic": "crowded"}
        with Reader(login("reader") | settings) as reader:
            assert reader.decode(spelled(frame)) == spelled(record)


def test_a_quota_is_named_and_a_later_try_succeeds():
    topic = f"throttled-{uuid4()}"
    producer = Producer(login("admin") | {"batch.num.messages": 1})
    for key, value in [*(published(random.randbytes(200_000)) for _ in range(8)), published(A)]:
        producer.produce(topic, key=key, value=value)
    assert producer.flush(60) == 0

    failures = []
    settings = {"lzw.dictionary.topic": topic, "lzw.dictionary.wait.ms": 4000}
    with Reader(login("slow") | settings | {"client.id": topic}) as reader:
        while len(failures) < 30:
            try:
                assert reader.decode(frame_for(A)) == RECORD
                break
            except DictionaryUnavailableError as error:
                failures.append(str(error))
    assert len(failures) < 30
    assert any("quota" in failure for failure in failures)


def test_one_of_seventy_dictionaries_is_read_under_a_quota():
    record, frame = table(FROM_JAVA / "heavy.txt")[3]
    settings = {"lzw.dictionary.topic": "heavy", "client.id": str(uuid4())}
    with Reader(login("slow") | settings) as reader:
        assert reader.decode(spelled(frame)) == spelled(record)
