"""CRC32C, which the standard library lacks."""


def _remainder(byte: int) -> int:
    for _ in range(8):
        byte = byte >> 1 ^ (0x82F63B78 if byte & 1 else 0)
    return byte


_REMAINDERS = [_remainder(byte) for byte in range(256)]


def crc32c(data: bytes) -> bytes:
    """Return the checksum as it is stored: four bytes, highest first."""
    table = _REMAINDERS
    crc = 0xFFFFFFFF
    for byte in data:
        crc = table[crc & 0xFF ^ byte] ^ crc >> 8
    return (crc ^ 0xFFFFFFFF).to_bytes(4, "big")
