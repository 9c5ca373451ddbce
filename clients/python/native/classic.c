/* The classic LZW code stream of record mode. */

#include "core.h"

enum { BYTE_ENTRIES = 256, FIRST_WIDTH = 9, MAX_HASH_BITS = 16 };

/* An entry is the text of one code and the byte after it, so it lies in the record. Entry 256 + n
 * begins at starts[n], and ends with the byte at starts[n + 1]. */
static Status decode_codes(const uint8_t *in, size_t size, size_t capacity, size_t length,
                           uint32_t *starts, Buffer *out)
{
    uint64_t position = 0, end = 8 * (uint64_t)size;
    size_t done = 0, known = BYTE_ENTRIES;
    unsigned width = FIRST_WIDTH;
    for (size_t index = 0; done < length; index++) {
        if (index > 0 && known < capacity) {
            width += (unsigned)(known++ >> width);
        }
        size_t code = load_clipped(in, size, position >> 3) >> (position & 7) & ((1u << width) - 1);
        position += width;
        if (position > end) {
            return CUT_SHORT;
        }
        if (index < capacity) {
            starts[index] = (uint32_t)done;
        }
        if (code >= known) {
            return BAD_CODE;
        }
        size_t start = code < BYTE_ENTRIES ? 0 : starts[code - BYTE_ENTRIES];
        size_t count = code < BYTE_ENTRIES ? 1 : starts[code - BYTE_ENTRIES + 1] - start + 1;
        if (count > length - done) {
            return BAD_CODE;
        }
        if (!buffer_reserve(out, done, done + count)) {
            return NO_MEMORY;
        }
        if (code < BYTE_ENTRIES) {
            out->bytes[done] = (uint8_t)code;
        } else {
            copy_earlier(out->bytes + done, done - start, count);
        }
        done += count;
    }
    out->length = done;
    uint64_t rest = load_clipped(in, size, position >> 3) >> (position & 7);
    return end - position < 8 && rest == 0 ? OK : BAD_PADDING;
}

Status decode_classic(const uint8_t *in, size_t size, unsigned bits, size_t length, Buffer *out)
{
    size_t capacity = (size_t)1 << bits;
    /* A stream has fewer codes than bytes. */
    uint32_t *starts = malloc(sizeof *starts * (size < capacity ? size + 1 : capacity));
    Status status = starts ? decode_codes(in, size, capacity, length, starts, out) : NO_MEMORY;
    free(starts);
    return status;
}

Status encode_classic(const uint8_t *record, size_t length, unsigned bits, Buffer *out)
{
    if (length == 0) {
        return OK;
    }
    size_t capacity = (size_t)1 << bits;
    /* At most half full. A slot is (parent << 8 | byte) << 32 | entry, and 0 where empty. */
    unsigned hash_bits = bit_length(length < capacity ? length : capacity - 1) + 1;
    size_t mask = ((size_t)1 << hash_bits) - 1;
    uint64_t *slots = calloc(mask + 1, sizeof *slots);
    if (slots == NULL) {
        return NO_MEMORY;
    }
    uint64_t pending = 0;
    unsigned count = 0, width = FIRST_WIDTH;
    size_t entries = BYTE_ENTRIES, done = 0;
    uint32_t node = record[0];
    Status status = OK;
    for (size_t position = 1; position <= length; position++) {
        unsigned code_width = width;
        uint32_t code = node;
        if (position < length) {
            uint32_t key = node << 8 | record[position];
            size_t slot = key * UINT32_C(0x9E3779B1) >> (32 - hash_bits);
            while (slots[slot] != 0 && slots[slot] >> 32 != key) {
                slot = (slot + 1) & mask;
            }
            if (slots[slot] != 0) {
                node = (uint32_t)slots[slot];
                continue;
            }
            if (entries < capacity) {
                slots[slot] = (uint64_t)key << 32 | entries;
                width += (unsigned)(entries++ >> width);
            }
            node = record[position];
        }
        if (!buffer_reserve(out, done, done)) {
            status = NO_MEMORY;
            break;
        }
        pending |= (uint64_t)code << count;
        count += code_width;
        store(out->bytes + done, pending);
        done += count >> 3;
        pending >>= count & ~7u;
        count &= 7;
    }
    out->length = done + (count > 0);
    free(slots);
    return status;
}

static bool has_fewer_triples(const uint8_t *record, size_t length, size_t limit)
{
    if (limit > 1 << MAX_HASH_BITS) {
        return true;
    }
    unsigned bits = bit_length(limit) + 3 < MAX_HASH_BITS ? bit_length(limit) + 3 : MAX_HASH_BITS;
    uint8_t seen[1 << (MAX_HASH_BITS - 3)];
    memset(seen, 0, (size_t)1 << (bits - 3));
    size_t triples = 0;
    uint32_t triple = 0;
    for (size_t position = 0; position < length && triples < limit; position++) {
        triple = (triple | record[position]) << 8;
        uint32_t hash = triple * UINT32_C(0x9E3779B1) >> (32 - bits);
        triples += !(seen[hash >> 3] >> (hash & 7) & 1);
        seen[hash >> 3] |= (uint8_t)(1 << (hash & 7));
    }
    return triples < limit;
}

bool classic_may_beat(const uint8_t *record, size_t length, size_t size)
{
    if (2 * size > length) {
        return has_fewer_triples(record, length, size);
    }
    return (uint64_t)size * size > 16 * (uint64_t)length &&
           has_fewer_triples(record, length, size / 4 * 3);
}
