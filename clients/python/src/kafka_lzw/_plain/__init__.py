"""The loops in plain Python. The C core has the same names, and gives the same bytes."""

from .classic import decode_classic, encode_classic, has_fewer_triples
from .crc import crc32c
from .decode import Decoder
from .encode import Encoder

__all__ = ["Decoder", "Encoder", "crc32c", "decode_classic", "encode_classic", "has_fewer_triples"]
