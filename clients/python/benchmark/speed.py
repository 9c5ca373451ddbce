"""Prints a line for each corpus, with tabs between its name and these figures.

Records read a second by kafka-lzw and by zstandard; records written a second by each; and the
bytes that this writer and Java's make of the records. clients/benchmark runs this.
"""

import sys
import time
from pathlib import Path

import zstandard

import kafka_lzw

ROUNDS = 15
ROUND_SECONDS = 0.03
ZSTD_LEVEL = 3


def read_values(path):
    data = path.read_bytes()
    values = []
    end = 0
    while end < len(data):
        start = end + 4
        end = start + int.from_bytes(data[end:start], "big")
        values.append(data[start:end])
    return values


def rate(call, values, topic=None):
    count = 0
    start = time.process_time()
    while (seconds := time.process_time() - start) < ROUND_SECONDS:
        if topic is None:
            for value in values:
                call(value)
        else:
            for value in values:
                call(topic, value)
        count += len(values)
    return count / seconds


def measure(folder):
    settings = {"lzw.dictionary.path": folder / "lzw.dictionary"}
    decode, encode = kafka_lzw.Reader(settings).decode, kafka_lzw.Writer(settings).encode
    dictionary = zstandard.ZstdCompressionDict((folder / "zstd.dictionary").read_bytes())
    dictionary.precompute_compress(level=ZSTD_LEVEL)
    decompress = zstandard.ZstdDecompressor(dictionary).decompress
    compress = zstandard.ZstdCompressor(ZSTD_LEVEL, dictionary).compress

    records, javas, zstds = (read_values(folder / name) for name in ("records", "lzw", "zstd"))
    ours = [encode("topic", record) for record in records]
    for call, values in (decode, javas), (decode, ours), (decompress, zstds):
        if [call(value) for value in values] != records:
            sys.exit(f"The records of {folder.name} came back changed.")

    contenders = (
        (decode, javas),
        (decompress, zstds),
        (encode, records, "topic"),
        (compress, records),
    )
    rounds = [[rate(*contender) for contender in contenders] for _ in range(ROUNDS)]
    best = [round(max(rates)) for rates in zip(*rounds, strict=True)]
    return [*best, sum(map(len, ours)), sum(map(len, javas))]


if __name__ == "__main__":
    if kafka_lzw.CORE != "c":
        print("Measuring plain Python: the C core is not built.", file=sys.stderr)
    for corpus in map(Path, sys.argv[1:]):
        print(corpus.name, *measure(corpus), sep="\t")
