import random
import tracemalloc
from collections import Counter

import pytest
from samples import (
    FROM_JAVA,
    REFUSALS,
    VALID,
    each_golden,
    expected,
    frame_for,
    golden,
    id_of,
    needs_java,
    outcome,
    saved,
    sealed,
    spelled,
    table,
)

from kafka_lzw import LzwError, MalformedError, Reader
from kafka_lzw._dictionary import Dictionary

LIMIT = 100_000


@pytest.fixture(scope="module")
def settings(tmp_path_factory):
    return saved(tmp_path_factory.mktemp("dictionaries"), VALID)


@pytest.fixture(scope="module")
def reader(settings):
    return Reader(settings | {"lzw.max.record.bytes": LIMIT})


def damaged(data, chance):
    place = chance.randrange(len(data))
    head, tail = data[:place], data[place + 1 :]
    return chance.choice(
        [
            head,
            head + tail,
            head + bytes([data[place] ^ 1 << chance.randrange(8)]) + tail,
            head + chance.randbytes(chance.randrange(1, 9)) + tail,
            head + b"\xff" * 4 + tail[3:],
        ]
    )


@each_golden("frames")
def test_golden_frame(reader, row):
    assert outcome(reader, spelled(row[2])) == expected(row[1])


@each_golden("keys")
def test_golden_key(row):
    assert Reader().decode(spelled(row[2])) == spelled(row[1])


@each_golden("dictionaries")
def test_golden_dictionary(row):
    file = spelled(row[2])
    if row[1] in REFUSALS:
        with pytest.raises(REFUSALS[row[1]]):
            Dictionary(file)
    else:
        Dictionary(file)
        assert id_of(file).hex() == row[1]


@needs_java
def test_random_dictionaries_and_frames_get_the_verdicts_of_java():
    reader = Reader({"lzw.dictionary.path": FROM_JAVA / "dictionaries"})
    rows = table(FROM_JAVA / "verdicts.txt")
    assert len(rows) > 1000
    for case, verdict, frame in rows:
        assert outcome(reader, spelled(frame)) == expected(verdict), case


def test_a_sound_frame_over_any_limit_is_too_large_and_not_malformed(settings):
    for case, meaning, value in golden("frames"):
        if meaning not in REFUSALS and len(record := spelled(meaning)) > 1:
            for limit, result in (1, None), (len(record) - 1, None), (len(record), record):
                reader = Reader(settings | {"lzw.max.record.bytes": limit})
                assert outcome(reader, spelled(value)) == (result or "TOO_LARGE"), case


def test_damaged_frames_raise_only_our_errors(reader):
    chance = random.Random(1)
    frames = [spelled(value) for _, _, value in golden("frames")]
    frames = [frame for frame in frames if 0 < len(frame) < 2000]
    seen = Counter()
    for _ in range(20_000):
        frame = damaged(chance.choice(frames), chance)
        result = outcome(reader, sealed(b"\x90" + frame) if chance.random() < 0.1 else frame)
        assert result in REFUSALS or len(result) <= LIMIT
        seen[result if result in REFUSALS else "read"] += 1
    assert seen.keys() == {"read", *REFUSALS}


def test_damaged_dictionaries_with_right_checksums_raise_only_our_errors():
    chance = random.Random(2)
    seen = Counter()
    for _ in range(2000):
        file = sealed(damaged(chance.choice(VALID)[:-4], chance))
        try:
            dictionary = Dictionary(file)
        except LzwError:
            seen["refused"] += 1
            continue
        for _ in range(20):
            try:
                frame = frame_for(file, chance.randbytes(chance.randint(1, 6)))
                assert len(dictionary.decode(frame, LIMIT)) <= LIMIT
                seen["read"] += 1
            except LzwError:
                pass
    assert min(seen["refused"], seen["read"]) > 10


def test_nothing_is_allocated_on_the_word_of_a_length(settings):
    reader = Reader(settings | {"lzw.max.record.bytes": 2**29})
    boasts = [spelled(file) for case, _, file in golden("dictionaries") if "declared" in case]
    reader.decode(frame_for(VALID[0]))
    assert boasts

    tracemalloc.start()
    try:
        assert outcome(reader, bytes.fromhex("8d14 8080808002 6100")) == "MALFORMED"
        for file in boasts:
            with pytest.raises(MalformedError):
                Dictionary(file)
        assert tracemalloc.get_traced_memory()[1] < 100_000
    finally:
        tracemalloc.stop()
