"""What the records of a dictionary topic say."""

import re
import struct
from hashlib import sha256
from typing import NamedTuple

_MAGIC = b"LZWT"
_VERSION_1 = _MAGIC + b"\x01"
_INDEX_HEADER = struct.Struct(">5sQI")
_INDEX_ROW = struct.Struct(">32sQ?")
_INDEX_POINTER = struct.Struct(">32siq")
_INDEX_MARK = struct.Struct(">32sB")


def is_topic(name: str) -> bool:
    return re.fullmatch(r"(?!\.\.?$)[\w.-]{1,249}", name, re.ASCII) is not None


class WritersIndex(NamedTuple):
    """What only writers need of an index record."""

    overwritten: set[bytes]
    pointers: dict[str, bytes | None]
    in_service: dict[bytes, bool]


class Record(NamedTuple):
    offset: int
    timestamp: int
    key: bytes
    """Empty for a null key."""
    value: bytes
    is_null: bool = False
    marks: bytes = b""
    """The last header of that name."""

    def digest(self) -> bytes | None:
        """Return the SHA-256 that the key names, if it is a dictionary's key."""
        is_hash = re.fullmatch(rb"[0-9a-f]{64}", self.key)
        return bytes.fromhex(self.key.decode()) if is_hash else None

    def file(self) -> bytes | None:
        """Return the dictionary file, if it is the one that the key names."""
        if len(self.value) < 6 or not self.value.startswith(_VERSION_1):
            return None
        start = 6 + self.value[5]
        file = self.value[start:]
        return file if start <= len(self.value) and sha256(file).digest() == self.digest() else None

    def is_newer(self) -> bool:
        return len(self.value) > 4 and self.value.startswith(_MAGIC) and self.value[4] > 1

    def listing(self) -> list[tuple[bytes, int]] | None:
        """Return each dictionary's SHA-256 and offset, if this is an index record that counts."""
        if self.key != b"index" or len(self.value) < _INDEX_HEADER.size:
            return None
        start, stated_offset, count = _INDEX_HEADER.unpack_from(self.value)
        end = _INDEX_HEADER.size + count * _INDEX_ROW.size
        if start != _VERSION_1 or stated_offset != self.offset or end > len(self.value):
            return None
        rows = [row[:2] for row in _INDEX_ROW.iter_unpack(self.value[_INDEX_HEADER.size : end])]
        return rows if all(offset < self.offset for _, offset in rows) else None

    def pointer(self) -> tuple[str, bytes | None] | None:
        """Return a data topic and the SHA-256 of its dictionary, if this is a pointer record."""
        topic = self.key.removeprefix(b"current:").decode("latin-1")
        if not self.key.startswith(b"current:") or not is_topic(topic):
            return None
        if self.is_null:
            return topic, None
        is_sound = self.value.startswith(_VERSION_1) and len(self.value) == 41
        return (topic, self.value[5:37]) if is_sound and self.value[37] < 0x80 else None

    def mark(self) -> tuple[bytes, bool] | None:
        """Return a SHA-256 and whether its dictionary is in service, if this is a mark record."""
        if not re.fullmatch(rb"mark:[0-9a-f]{64}", self.key):
            return None
        digest = bytes.fromhex(self.key[5:].decode())
        return digest, self.is_null or self.value == _VERSION_1 + b"\0"

    def writers_index(self) -> WritersIndex | None:
        """Return the rest of an index record, if it counts for a writer."""
        listing, marks = self.listing(), self.marks.removeprefix(_VERSION_1)
        if listing is None or marks == self.marks or len(marks) % _INDEX_MARK.size:
            return None
        position = _INDEX_HEADER.size + len(listing) * _INDEX_ROW.size
        rows = _INDEX_ROW.iter_unpack(self.value[_INDEX_HEADER.size : position])
        pointers: dict[str, bytes | None] = {}
        while position < len(self.value):
            fields = position + 1 + self.value[position]
            topic = self.value[position + 1 : fields].decode("latin-1")
            position = fields + _INDEX_POINTER.size
            if position > len(self.value) or not is_topic(topic):
                return None
            pointers[topic], sample_bytes, _ = _INDEX_POINTER.unpack_from(self.value, fields)
            if sample_bytes < 0:
                return None
        return WritersIndex(
            {digest for digest, _, is_overwritten in rows if is_overwritten},
            pointers,
            {digest: standing == 0 for digest, standing in _INDEX_MARK.iter_unpack(marks)},
        )
