"""The frames that need no dictionary: record mode, the escape and the checksum."""

from ._core import loops
from ._errors import MalformedError, too_large

DICTIONARY_MODE, RECORD_MODE, ESCAPED, CHECKSUMMED, LATER_VERSION = MARKERS = (
    b"\x81\x8d\x8f\x90\x9d"
)


def decode_record_mode(frame: bytes, limit: int) -> bytes:
    if len(frame) < 2 or not 9 <= frame[1] <= 20:
        raise MalformedError("The frame has no K from 9 to 20.")
    length, position = _read_length(frame)
    if length > limit:
        raise too_large(limit)
    return loops.decode_classic(frame[position:], frame[1], length)


def _read_length(frame: bytes) -> tuple[int, int]:
    """Return the record's length, and the position after it."""
    length = 0
    for index, byte in enumerate(frame[2:7]):
        length |= (byte & 0x7F) << 7 * index
        if byte < 0x80:
            if byte == 0 or length >= 1 << 31:
                break
            return length, 3 + index
    raise MalformedError("The frame has no valid length.")


def encode_record_mode(record: bytes, bits: int) -> bytes:
    header = bytearray([RECORD_MODE, bits])
    length = len(record)
    while length > 0x7F:
        header.append(length & 0x7F | 0x80)
        length >>= 7
    return bytes([*header, length]) + loops.encode_classic(record, bits)


def escaped(record: bytes) -> bytes:
    return b"\x8f" + record if record[0] in MARKERS else record


def with_checksum(value: bytes) -> bytes:
    frame = b"\x90" + value
    return frame + loops.crc32c(frame)


def without_checksum(frame: bytes) -> bytes:
    if len(frame) < 6 or loops.crc32c(frame[:-4]) != frame[-4:]:
        raise MalformedError("The frame is cut short or damaged: its checksum is wrong.")
    if frame[1] == CHECKSUMMED:
        raise MalformedError("The frame has a checksum inside a checksum.")
    return frame[1:-4]
