"""The golden files, and dictionaries and records made from them."""

import base64
import gc
import json
import multiprocessing
import os
import re
import struct
import subprocess
import sys
import time
from hashlib import sha256
from pathlib import Path

import pytest

import kafka_lzw
from kafka_lzw._plain import crc32c

CHECKOUT = Path(__file__).parents[3]
GOLDEN = CHECKOUT / "src/test/resources/golden"
FROM_JAVA = Path(os.environ.get("KAFKA_LZW_TABLES", ""))
BROKER = os.environ.get("KAFKA_LZW_BROKER")

needs_java = pytest.mark.skipif(not BROKER, reason="run this under clients/with-broker")

REFUSALS = {
    "MALFORMED": kafka_lzw.MalformedError,
    "TOO_LARGE": kafka_lzw.TooLargeError,
    "NEWER_FORMAT": kafka_lzw.NewerFormatError,
    "NO_DICTIONARY": kafka_lzw.DictionaryUnavailableError,
}


def table(path):
    lines = path.read_text(encoding="utf-8").splitlines()
    return [line.split(" | ") for line in lines if line and not line.startswith("#")]


def golden(name):
    rows = table(GOLDEN / f"{name}.txt")
    # A later row with the same file replaces one that called it a newer format.
    return list({row[-1]: row for row in rows}.values()) if name == "dictionaries" else rows


def each_golden(name):
    return pytest.mark.parametrize("row", golden(name), ids=lambda row: row[0])


def spelled(cell):
    if cell == "null":
        return None
    pieces = re.findall(r'(?:"([^"]*)"|([0-9a-fA-F]+))(?:\*(\d+))?', cell)
    return b"".join(
        (text.encode() + bytes.fromhex(hexits)) * int(n or 1) for text, hexits, n in pieces
    )


VALID = [spelled(file) for _, meaning, file in golden("dictionaries") if meaning not in REFUSALS]
TRAINED = next(spelled(file) for case, _, file in golden("dictionaries") if case == "trained")
PUMPS = b"pump=3;state=running;flow=41 l/min"
"""A record that TRAINED compresses."""
RECORD = b"abc-ab!abc-ab!"


def sealed(body):
    return body + crc32c(body)


def salted(salt, file=VALID[0]):
    """The example of formats.md, or another file, under a new id."""
    return sealed(file[:7] + salt.to_bytes(4, "big") + file[11:-4])


TWINS = salted(52147), salted(119622)
"""Two dictionaries with one id."""


def id_of(file):
    return sha256(file).digest()[:4]


def frame_for(file, codes=b"\x5c\x21\xb5\x06\x80"):
    """By default, RECORD as the example dictionary writes it."""
    return b"\x81" + id_of(file) + codes


def published(file):
    """The key and value of a dictionary record."""
    return sha256(file).hexdigest().encode(), b"LZWT\x01\x00" + file


def index(offset, places):
    rows = [struct.pack(">32sQx", sha256(file).digest(), at) for file, at in places.items()]
    return b"index", b"LZWT\x01" + struct.pack(">QI", offset, len(rows)) + b"".join(rows)


def pointer(topic, file):
    value = None if file is None else b"LZWT\x01" + sha256(file).digest() + bytes(4)
    return b"current:" + topic.encode(), value


def mark(file, standing):
    """0 is in service, 1 retired and 2 deleted."""
    return b"mark:" + published(file)[0], b"LZWT\x01" + bytes([standing])


def saved(folder, files):
    """Write the files, and return the settings that name their folder."""
    for file in files:
        (folder / sha256(file).hexdigest()).write_bytes(file)
    return {"lzw.dictionary.path": folder}


def outcome(reader, value):
    """The record, or the name of the refusal. Any other exception goes through."""
    try:
        return reader.decode(value)
    except kafka_lzw.LzwError as error:
        return next(name for name, kind in REFUSALS.items() if type(error) is kind)


def expected(cell):
    return cell if cell in REFUSALS else spelled(cell)


def login(user, password=None):
    return {
        "bootstrap.servers": BROKER,
        "security.protocol": "SASL_PLAINTEXT",
        "sasl.mechanism": "PLAIN",
        "sasl.username": user,
        "sasl.password": password or user,
    }


def oauth_login(user):
    def unsigned_token(config):
        expiry = int(time.time()) + 3600
        parts = {"alg": "none"}, {"sub": user, "exp": expiry}
        coded = [base64.urlsafe_b64encode(json.dumps(part).encode()) for part in parts]
        return "".join(part.decode().rstrip("=") + "." for part in coded), expiry

    return {
        "bootstrap.servers": BROKER,
        "security.protocol": "SASL_PLAINTEXT",
        "sasl.mechanism": "OAUTHBEARER",
        "oauth_cb": unsigned_token,
    }


def in_child(work):
    """What the work returns in a forked process, which must then end by itself."""

    def run():
        sender.send(work())
        gc.collect()

    if gc.isenabled():
        # The child must not be the one to free the producers that earlier tests have left.
        gc.collect()
    receiver, sender = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=run)
    child.start()
    child.join(60)
    status = child.exitcode
    child.kill()
    assert status == 0
    return receiver.recv()


def run_program(program, *arguments):
    """Run Python source in a new interpreter, which must end by itself and with no error."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    subprocess.run(
        [sys.executable, "-c", program, *arguments], env=environment, timeout=120, check=True
    )
