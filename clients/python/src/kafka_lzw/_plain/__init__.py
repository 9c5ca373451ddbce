"""The loops in plain Python. The C core has the same names, and gives the same bytes."""

from .classic import classic_may_beat, decode_classic, encode_classic
from .crc import crc32c
from .decode import Decoder
from .encode import Encoder

__all__ = ["Decoder", "Encoder", "classic_may_beat", "crc32c", "decode_classic", "encode_classic"]
