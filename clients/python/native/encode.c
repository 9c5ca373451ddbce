/* A record to the dictionary codes of its longest matches. */

#include "core.h"

/* A repeat costs about three codes, so it must reach MIN_GAIN bytes past the phrase. */
enum { MAX_RUN = 16, TAKEN = 256, HASH_BITS = 11, MIN_GAIN = 4, TREE_WORDS = 4, ROOT = 3 };

#define SLOT_RUN(slot) ((size_t)((slot) >> 9 & 127))
#define SLOT_ENTRY(slot) ((size_t)((slot) >> 16 & 0xFFFFFF))
#define SLOT_BASE(slot) ((size_t)((slot) >> 40))
#define CODE_LENGTH(code) ((unsigned)((code) & 255))
#define CODE_TREE(code) ((size_t)((code) >> 8 & 255))

static bool is_code(uint64_t code, size_t trees)
{
    return CODE_LENGTH(code) >= 1 && CODE_LENGTH(code) <= MAX_CODE_BITS && CODE_TREE(code) < trees;
}

bool check_encoding(const EncodingTables *tables, size_t trees, size_t slots, size_t entries)
{
    bool sound = true;
    for (size_t byte = 0; byte < 256; byte++) {
        sound &= tables->map[byte] < trees;
    }
    for (size_t index = 0; index < trees; index++) {
        const uint64_t *tree = tables->trees + TREE_WORDS * index;
        sound &= is_code(tree[END], 1) && is_code(tree[ESCAPE], 1) && is_code(tree[REPEAT], 1);
        /* Only an entry leads to a context tree, so an empty record never falls back. */
        sound &= SLOT_BASE(tree[ROOT]) + 256 <= slots && (index > 0 || !(tree[ROOT] & 1));
    }
    for (size_t index = 0; index < slots; index++) {
        uint64_t slot = tables->slots[index];
        sound &= !(slot & TAKEN) || (SLOT_BASE(slot) + 256 <= slots && SLOT_RUN(slot) <= MAX_RUN &&
                                     SLOT_ENTRY(slot) + SLOT_RUN(slot) < entries);
    }
    for (size_t entry = 0; entry < entries; entry++) {
        sound &= is_code(tables->codes[entry], trees);
    }
    return sound;
}

/* The low `count` bits of `pending`, fewer than eight, belong in the byte at `next`. */
typedef struct {
    uint8_t *next;
    uint64_t pending;
    unsigned count;
} Bits;

/* Stores a whole word each time, so the last byte is always there, padded with zeros. */
static inline void write_bits(Bits *out, uint64_t bits, unsigned width)
{
    out->pending = out->pending << width | bits;
    out->count += width;
    store(out->next, __builtin_bswap64(out->pending << (64 - out->count)));
    out->next += out->count >> 3;
    out->count &= 7;
}

static inline void write_code(Bits *out, uint64_t code)
{
    write_bits(out, code >> 16, CODE_LENGTH(code));
}

static inline void write_number(Bits *out, size_t number, unsigned order)
{
    number += 1u << order;
    write_bits(out, number, 2 * bit_length(number) - 1 - order);
}

/* How many of eight bytes are alike, from the first on. */
static inline size_t shared_bytes(const uint8_t *one, const uint8_t *other)
{
    uint64_t difference = load(one) ^ load(other);
    return difference == 0 ? 8 : (size_t)__builtin_ctzll(difference) >> 3;
}

/* Returns the length of the longest phrase that `text` starts with, and gives its entry. */
static inline size_t longest_match(const EncodingTables *tables, size_t base, const uint8_t *text,
                                   size_t left, size_t *entry)
{
    size_t length = 0;
    while (length < left) {
        uint64_t slot = tables->slots[base + text[length]];
        if ((slot & 511) != (TAKEN | text[length])) {
            break;
        }
        length++;
        *entry = SLOT_ENTRY(slot);
        base = SLOT_BASE(slot);
        size_t run = SLOT_RUN(slot);
        if (run > 0) {
            const uint8_t *labels = tables->labels + *entry + 1;
            size_t shared = shared_bytes(text + length, labels);
            shared += shared_bytes(text + length + 8, labels + 8) & -(shared >> 3);
            shared = shared < left - length ? shared : left - length;
            if (shared < run) {
                *entry += shared;
                return length + shared;
            }
            *entry += run;
            length += run;
        }
    }
    return length;
}

/* Notes that a phrase starts at `position`, and returns the length of a better repeat, or 0.
 * A mark is a position plus one. */
static inline size_t find_repeat(uint32_t *marks, const uint8_t *record, size_t length,
                                 size_t position, size_t phrase, size_t *distance)
{
    if (position + phrase + 8 > length) {
        return 0;
    }
    const uint8_t *here = record + position;
    uint64_t key = load(here) << (64 - 8 * MIN_REPEAT);
    uint32_t *mark = marks + (key * UINT64_C(0x9E3779B97F4A7C15) >> (64 - HASH_BITS));
    size_t is_unmarked = *mark == 0;
    const uint8_t *there = record + (*mark + is_unmarked - 1);
    *mark = (uint32_t)position + 1;
    /* One branch for all ways to fail, which alternate at random. */
    uint64_t gain = (load(there + phrase) ^ load(here + phrase)) << (64 - 8 * MIN_GAIN);
    if ((is_unmarked | gain | (key ^ load(there) << (64 - 8 * MIN_REPEAT))) != 0 ||
        here - there > MAX_REPEAT) {
        return 0;
    }
    size_t most = length - position < MAX_REPEAT ? length - position : MAX_REPEAT;
    size_t count = 0, shared;
    do {
        shared = shared_bytes(there + count, here + count);
        count += shared;
    } while (shared == 8 && count + 8 <= most);
    *distance = (size_t)(here - there);
    return count >= phrase + MIN_GAIN ? count : 0;
}

/* Wide loads may pass the end of `record`. */
static Status encode_padded(const EncodingTables *shared, const uint8_t *record, size_t length,
                            Buffer *frame)
{
    const EncodingTables tables = *shared;
    uint32_t marks[1 << HASH_BITS];
    if (tables.repeats) {
        memset(marks, 0, sizeof marks);
    }
    Bits out = {frame->bytes + frame->length, 0, 0};
    const uint8_t *full = frame->bytes + length;
    const uint64_t *tree = tables.trees;
    size_t position = 0;

    while (position < length && out.next < full) {
        size_t entry = 0, distance = 0, repeat = 0;
        size_t phrase = longest_match(&tables, SLOT_BASE(tree[ROOT]), record + position,
                                      length - position, &entry);
        bool falls_back = phrase == 0 && (tree[ROOT] & 1);
        if (tables.repeats && !falls_back) {
            repeat = find_repeat(marks, record, length, position, phrase, &distance);
        }
        if (repeat > 0) {
            write_code(&out, tree[REPEAT]);
            write_number(&out, repeat - MIN_REPEAT, LENGTH_ORDER);
            write_number(&out, distance - 1, DISTANCE_ORDER);
            position += repeat;
        } else if (phrase > 0) {
            uint64_t code = tables.codes[entry];
            write_code(&out, code);
            position += phrase;
            tree = tables.trees + TREE_WORDS * CODE_TREE(code);
            continue;
        } else {
            write_code(&out, tree[ESCAPE]);
            if (!falls_back) {
                write_bits(&out, record[position++], 8);
            }
        }
        tree = tables.trees + TREE_WORDS * tables.map[record[position - 1]];
    }
    write_code(&out, tree[END]);
    frame->length = (size_t)(out.next - frame->bytes) + (out.count > 0);
    return frame->length < length ? OK : TOO_LARGE;
}

Status encode(const EncodingTables *tables, const uint8_t *record, size_t length, Buffer *out)
{
    if (length < 8) {
        return TOO_LARGE;
    }
    Buffer padded;
    buffer_open(&padded);
    Status status = NO_MEMORY;
    if (buffer_reserve(&padded, 0, length) && buffer_reserve(out, out->length, length)) {
        memcpy(padded.bytes, record, length);
        memset(padded.bytes + length, 0, MAX_RUN);
        status = encode_padded(tables, padded.bytes, length, out);
    }
    buffer_close(&padded);
    return status;
}
