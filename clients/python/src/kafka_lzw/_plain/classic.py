"""The classic LZW code stream of record mode."""

from .._errors import MalformedError

_SINGLE_BYTES = [bytes([byte]) for byte in range(256)]


def decode_classic(codes: bytes, bits: int, length: int) -> bytes:
    """Return the record of that length in a classic LZW code stream, with K = bits."""
    capacity = 1 << bits
    entries = _SINGLE_BYTES.copy()
    record = bytearray()
    previous = b""
    width = 9
    pending = count = position = 0
    while len(record) < length:
        grows = bool(previous) and len(entries) < capacity
        if grows and len(entries) == 1 << width:
            width += 1
        if count < width:
            chunk = codes[position : position + 16]
            position += len(chunk)
            pending |= int.from_bytes(chunk, "little") << count
            count += 8 * len(chunk)
            if count < width:
                raise MalformedError("The frame is cut short.")
        code = pending & (1 << width) - 1
        pending >>= width
        count -= width

        if code < len(entries):
            phrase = entries[code]
        elif grows and code == len(entries):
            phrase = previous + previous[:1]
        else:
            raise MalformedError(f"The frame has the code {code}, which names no entry.")
        if grows:
            entries.append(previous + phrase[:1])
        record += phrase
        previous = phrase

    if len(record) > length:
        raise MalformedError("The frame's last phrase goes past the record's length.")
    if pending or count >= 8 or position < len(codes):
        raise MalformedError("The frame has more than zero padding after its last code.")
    return bytes(record)


def encode_classic(record: bytes, bits: int) -> bytes:
    """Return the record's classic LZW code stream, with K = bits."""
    if not record:
        return b""
    codes = bytearray()
    children: dict[int, int] = {}
    node, width = record[0], 9
    pending = count = 0
    for byte in record[1:]:
        child = children.get(node << 8 | byte)
        if child is not None:
            node = child
            continue
        pending |= node << count
        count += width
        if (entry := 256 + len(children)) < 1 << bits:
            children[node << 8 | byte] = entry
            width += entry >> width
        node = byte
        if count >= 256:
            codes += (pending & (1 << 256) - 1).to_bytes(32, "little")
            pending >>= 256
            count -= 256
    return bytes(codes) + (pending | node << count).to_bytes((count + width + 7) // 8, "little")


def classic_may_beat(record: bytes, size: int) -> bool:
    """Judge it for much less than a try costs: LZW writes about a byte for each new triple."""
    if 2 * size > len(record):
        return _has_fewer_triples(record, size)
    # Even a run of one byte takes more than 1.6 * sqrt(length), and long phrases cost bytes too.
    return size * size > 16 * len(record) and _has_fewer_triples(record, size // 4 * 3)


def _has_fewer_triples(record: bytes, limit: int) -> bool:
    """Runs of three bytes that share a hash count once, which errs towards trying."""
    if limit > 1 << 16:
        return True
    shift = 32 - min(16, limit.bit_length() + 3)
    seen: set[int] = set()
    triple = 0
    for byte in record:
        if len(seen) >= limit:
            break
        triple = (triple | byte) << 8 & 0xFFFFFFFF
        seen.add((triple * 0x9E3779B1 & 0xFFFFFFFF) >> shift)
    return len(seen) < limit
