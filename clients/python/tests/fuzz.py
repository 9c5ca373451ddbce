"""Fuzzes the C core, with plain Python as the judge: fuzz.py FIRST_SEED ROUNDS [SECONDS]

A round is one random dictionary, and depends on its seed alone. The seconds are processor time.
`check fuzz` runs this under the sanitizers.
"""

import random
import sys
import time
from collections import Counter
from contextlib import suppress

from kafka_lzw import LzwError, _native, _plain
from kafka_lzw._dictionary import parse
from kafka_lzw._tables import decoding_tables, encoding_tables

LIMIT = 300_000
# Either side of each size at which the C changes its ways.
EDGES = 0, 8, 16, 8192, 16_384, 65_536, 131_072


def code_lengths(chance, count):
    """A complete code. Splitting the newest code again and again makes it as deep as allowed."""
    deepest, greed = count.bit_length() + 5, chance.random()
    shallow, deep = [0], []
    while len(shallow) + len(deep) < count:
        length = shallow.pop(-1 if chance.random() < greed else chance.randrange(len(shallow))) + 1
        (deep if length == deepest else shallow).extend([length] * 2)
    return bytes(chance.sample(shallow + deep, count))


def random_dictionary(chance):
    """A valid file of either version, and some of its phrases."""
    version, trees = chance.choice([1, 2]), chance.choice([1, 2, 3, 9, 9, 40, 256])
    alphabet = chance.randbytes(chance.choice([1, 2, 5, 30, 600]))
    words = [
        bytes(chance.choices(alphabet, k=chance.choice([1, 2, 3, 4, 5, 9, 17, 18, 40, 255])))
        for _ in range(chance.randint(1, 40))
    ]
    byte_trees = chance.randint(1, trees)
    file = b"LZWD" + bytes([version, 20, chance.randrange(2), 0, 0, 0, 0, trees - 1])
    file += bytes(chance.choices(range(byte_trees), k=256))
    for _ in range(trees):
        chosen = chance.choices(words, k=chance.randrange(2 + 120 // trees))
        phrases = sorted({word[: end + 1] for word in chosen for end in range(len(word))})
        file += len(phrases).to_bytes(4, "big") + bytes(map(len, phrases))
        file += bytes(phrase[-1] for phrase in phrases) + code_lengths(chance, 3 + len(phrases))
        if version == 2:
            file += bytes(chance.choices(range(trees), k=len(phrases)))
    return file + _plain.crc32c(file), words


def random_record(chance, words):
    size = chance.choice(EDGES) + chance.randint(-9, 9) if chance.random() < 0.03 else 0
    size = max(size, 0) or chance.randrange(chance.choice([20, 100, 600]))
    noise = chance.choice([0, 0.02, 0.2, 1])
    record = bytearray()
    while len(record) < size:
        if chance.random() < noise:
            record += chance.randbytes(chance.randint(1, 3 + size // 50))
        elif record and chance.random() < 0.1:
            earlier = record[-chance.randint(1, len(record)) :]
            record += (earlier * (1 + size // len(earlier)))[: chance.randint(1, size)]
        else:
            record += chance.choice(words)[: chance.choice([255, chance.randint(1, 40)])]
    return bytes(record[:size])


def damaged(data, chance):
    place = chance.randrange(len(data) + 1)
    head, tail = data[:place], data[place + 1 :]
    flipped = bytes(byte ^ 1 << chance.randrange(8) for byte in data[place : place + 1])
    other = chance.choice([chance.randbytes(8), b"\xff" * 8, bytes(8)])[: chance.randint(1, 8)]
    return chance.choice(
        [head, head + tail, head + flipped + tail, head + other + tail[len(other) - 1 :]]
    )


def verdict(call, *arguments):
    """A frame that is both malformed and too large may be refused as either."""
    try:
        return call(*arguments)
    except LzwError:
        return "refused"


def try_dictionary_mode(chance, forest, records, counts):
    cores = _native, _plain
    encode, plain_encode = (core.Encoder(*encoding_tables(forest)).encode for core in cores)
    decode, plain_decode = (core.Decoder(*decoding_tables(forest)).decode for core in cores)
    frames = [forest.header + chance.randbytes(size) for size in range(20)]
    for record in records:
        frame = encode(record)
        assert frame == plain_encode(record)
        if frame is not None:
            assert decode(frame, len(record)) == record
            assert verdict(decode, frame, len(record) - 1) == "refused"
            frames.append(frame)
            counts["frames written"] += 1
    for trial in range(1500):
        frame = damaged(chance.choice(frames), chance)
        limit = chance.choice([LIMIT, LIMIT, chance.choice(EDGES) + 1])
        result = verdict(decode, frame, limit)
        assert trial % 10 or result == verdict(plain_decode, frame, limit)
        counts["damaged frames " + ("read" if isinstance(result, bytes) else "refused")] += 1
    return frames


def try_record_mode(chance, records, counts):
    for record in records:
        bits, limit = chance.choice([9, 9, 10, 16, 20]), chance.randint(0, len(record))
        codes = _native.encode_classic(record, bits)
        assert codes == _plain.encode_classic(record, bits)
        assert _native.decode_classic(codes, bits, len(record)) == record
        assert _native.classic_may_beat(record, limit) == _plain.classic_may_beat(record, limit)
        assert _native.crc32c(record) == _plain.crc32c(record)
        for trial in range(20):
            length = chance.choice([len(record), len(record), limit, 1 << 29])
            arguments = damaged(codes, chance), bits, length
            result = verdict(_native.decode_classic, *arguments)
            assert trial or result == verdict(_plain.decode_classic, *arguments)
            counts["damaged code streams"] += 1


def try_damaged_tables(chance, make, tables, use, counts):
    """The C refuses tables that would lead it astray. Any others must do no harm."""
    for _ in range(30):
        changed = list(tables)
        index = chance.randrange(6)
        changed[index] = damaged(changed[index], chance)
        try:
            coder = make(*changed)
        except ValueError:
            counts["damaged tables refused"] += 1
            continue
        counts["damaged tables run"] += 1
        for _ in range(20):
            with suppress(LzwError):
                use(coder)


def run_round(seed, counts):
    chance = random.Random(seed)
    file, words = random_dictionary(chance)
    forest = parse(file)
    records = [random_record(chance, words) for _ in range(60)]
    frames = try_dictionary_mode(chance, forest, records, counts)
    try_record_mode(chance, records[:20], counts)
    for make, lay_out, use in [
        (_native.Decoder, decoding_tables, lambda it: it.decode(chance.choice(frames), LIMIT)),
        (_native.Encoder, encoding_tables, lambda it: it.encode(chance.choice(records))),
    ]:
        try_damaged_tables(chance, make, lay_out(forest), use, counts)
    counts["dictionaries"] += 1


def main(first_seed, rounds, seconds=sys.maxsize):
    counts = Counter()
    began = time.monotonic()
    for seed in range(first_seed, first_seed + rounds):
        # A sanitizer's report ends the process, so the seed is shown beforehand.
        print(f"Seed {seed}", end="\r", flush=True)
        run_round(seed, counts)
        if time.process_time() > seconds:
            break
    print(f"No finding in {time.monotonic() - began:.0f} s, {time.process_time():.0f} s of CPU:")
    for name, count in sorted(counts.items()):
        print(f"{count:12,} {name}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
