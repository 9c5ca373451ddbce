/* The loops of kafka_lzw._plain, in C. _tables.py lays out their tables, and says what the fields mean.
 *
 * The loops do not touch Python and keep no state, so threads may run them at once. They are safe
 * on any input, with any tables that have passed their check.
 */
#ifndef KAFKA_LZW_CORE_H
#define KAFKA_LZW_CORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
    HEADER_BYTES = 5,
    MAX_RECORD = 1 << 29,
    MIN_REPEAT = 5,
    MAX_REPEAT = 1 << 16,
    LENGTH_ORDER = 3,
    DISTANCE_ORDER = 8,
    MAX_CODE_BITS = 26,
    /* Wide loads and stores may pass the end of a text or a buffer by less than this. */
    SLACK = 320,
};

enum { END, ESCAPE, REPEAT, FALL_BACK };

typedef enum { OK, NO_MEMORY, TOO_LARGE, CUT_SHORT, BAD_REPEAT, BAD_CODE, BAD_PADDING } Status;

/* Starts on the stack, and moves to the heap when it must. SLACK bytes follow its capacity. */
typedef struct {
    uint8_t *bytes;
    size_t length, capacity;
    uint8_t first[8192 + SLACK];
} Buffer;

typedef struct {
    const uint8_t *map, *text;
    const uint32_t *groups, *phrases;
    const uint16_t *steps;
} DecodingTables;

typedef struct {
    const uint8_t *map, *labels;
    const uint64_t *trees, *slots, *codes;
    bool repeats;
} EncodingTables;

bool check_decoding(const DecodingTables *tables, size_t groups, size_t slots, size_t text);
Status decode(const DecodingTables *tables, const uint8_t *in, size_t size, size_t limit,
              Buffer *out);

bool check_encoding(const EncodingTables *tables, size_t trees, size_t slots, size_t entries);
/* Appends to the header in `out`. TOO_LARGE if the frame would be no shorter than the record. */
Status encode(const EncodingTables *tables, const uint8_t *record, size_t length, Buffer *out);

Status decode_classic(const uint8_t *in, size_t size, unsigned bits, size_t length, Buffer *out);
Status encode_classic(const uint8_t *record, size_t length, unsigned bits, Buffer *out);
bool classic_may_beat(const uint8_t *record, size_t length, size_t size);

static inline void buffer_open(Buffer *buffer)
{
    buffer->bytes = buffer->first;
    buffer->length = 0;
    buffer->capacity = sizeof buffer->first - SLACK;
}

static inline void buffer_close(Buffer *buffer)
{
    if (buffer->bytes != buffer->first) {
        free(buffer->bytes);
    }
}

/* Makes room for `needed` bytes in all, and keeps the first `kept`. */
static inline bool buffer_reserve(Buffer *buffer, size_t kept, size_t needed)
{
    if (needed <= buffer->capacity) {
        return true;
    }
    size_t capacity = needed > 2 * buffer->capacity ? needed : 2 * buffer->capacity;
    uint8_t *bytes = malloc(capacity + SLACK);
    if (bytes == NULL) {
        return false;
    }
    memcpy(bytes, buffer->bytes, kept);
    buffer_close(buffer);
    buffer->bytes = bytes;
    buffer->capacity = capacity;
    return true;
}

/* Copies `count` bytes from `distance` back, which may overlap what it writes. */
static inline void copy_earlier(uint8_t *to, size_t distance, size_t count)
{
    const uint8_t *from = to - distance;
    if (distance >= 16) {
        for (size_t done = 0; done < count; done += 16) {
            memcpy(to + done, from + done, 16);
        }
    } else {
        for (size_t done = 0; done < count; done++) {
            to[done] = from[done];
        }
    }
}

/* Between this machine's order and the first byte lowest, either way. */
static inline uint64_t low_first(uint64_t word)
{
    return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? word : __builtin_bswap64(word);
}

/* Eight bytes, the first one lowest. */
static inline uint64_t load(const uint8_t *bytes)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return low_first(word);
}

static inline void store(uint8_t *bytes, uint64_t word)
{
    word = low_first(word);
    memcpy(bytes, &word, sizeof word);
}

/* As load(in + offset), where zeros follow the input. */
static inline uint64_t load_clipped(const uint8_t *in, size_t size, uint64_t offset)
{
    if (offset + 8 <= size) {
        return load(in + offset);
    }
    if (offset >= size) {
        return 0;
    }
    if (size >= 8) {
        return load(in + size - 8) >> 8 * (offset + 8 - size);
    }
    uint64_t word = 0;
    while (size > offset) {
        word = word << 8 | in[--size];
    }
    return word;
}

static inline unsigned bit_length(uint64_t number)
{
    return number == 0 ? 0 : 64 - (unsigned)__builtin_clzll(number);
}

#endif
