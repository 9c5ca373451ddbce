/* Dictionary codes to a record. */

#include "core.h"

enum { GROUP_BITS = 6, CONTROL = 32, COPY_BYTES = 32, SHORT_REPEAT = 64, MAX_ZEROS = 13 };

bool check_decoding(const DecodingTables *tables, size_t groups, size_t slots, size_t text)
{
    size_t trees = groups >> GROUP_BITS;
    bool sound = true;
    for (size_t byte = 0; byte < 256; byte++) {
        sound &= tables->map[byte] < trees;
    }
    for (size_t group = 0; group < groups; group++) {
        uint32_t shift = tables->groups[group] & 63, first = tables->groups[group] >> 6;
        sound &= shift <= 32 && first + (UINT64_C(1) << (32 - shift)) <= slots;
    }
    for (size_t slot = 0; slot < slots; slot++) {
        unsigned step = tables->steps[slot], bits = step & (CONTROL - 1);
        size_t offset = tables->phrases[slot] >> 8, length = tables->phrases[slot] & 255;
        sound &= bits >= 1 && bits <= MAX_CODE_BITS;
        sound &= (step & CONTROL) || (step >> GROUP_BITS < trees && offset + length <= text);
    }
    return sound;
}

/* At least 57 bits of the stream, the next one highest. */
static inline uint64_t window_at(const uint8_t *in, size_t size, uint64_t position)
{
    return __builtin_bswap64(load_clipped(in, size, position >> 3)) << (position & 7);
}

/* Returns more than MAX_REPEAT for a number with too many zeros. One window serves both numbers of
 * a repeat, since a valid pair has 55 bits at most. */
static inline size_t read_number(uint64_t *window, uint64_t *position, unsigned order)
{
    unsigned zeros = 64 - bit_length(*window);
    if (zeros > MAX_ZEROS) {
        return MAX_REPEAT + 1;
    }
    unsigned width = 2 * zeros + order + 1;
    size_t number = (size_t)(*window >> (64 - width)) - (1u << order);
    *window <<= width;
    *position += width;
    return number;
}

/* Returns the last byte. The next tree waits for it, so it is mostly read before the copy. */
static inline uint8_t copy_repeat(uint8_t *to, size_t distance, size_t count)
{
    if (count > SHORT_REPEAT || count > distance) {
        copy_earlier(to, distance, count);
        return to[count - 1];
    }
    uint8_t text[SHORT_REPEAT], last = (to - distance)[count - 1];
    memcpy(text, to - distance, sizeof text);
    memcpy(to, text, sizeof text);
    return last;
}

Status decode(const DecodingTables *shared, const uint8_t *in, size_t size, size_t limit,
              Buffer *out)
{
    /* Copies, which a store to the record cannot be taken to change. */
    const DecodingTables tables = *shared;
    uint8_t *record = out->bytes;
    size_t length = 0, room = 0, tree = 0;
    uint64_t position = 0, end = 8 * (uint64_t)size;
    uint64_t window = window_at(in, size, 0);
    /* The next code, taken from the window before, so that its look-up waits for no load. */
    uint32_t head = (uint32_t)(window >> 32);

    for (;;) {
        uint32_t group = tables.groups[tree + (head >> (32 - GROUP_BITS))];
        size_t slot = (group >> 6) + (size_t)((uint64_t)(head << GROUP_BITS) >> (group & 63));
        unsigned step = tables.steps[slot], bits = step & (CONTROL - 1);
        position += bits;
        if (position > end) {
            return CUT_SHORT;
        }
        head = (uint32_t)(window << bits >> 32);
        window = window_at(in, size, position);

        /* From here the slack holds a phrase or a byte. */
        if (length >= room) {
            if (length > limit) {
                return TOO_LARGE;
            }
            if (!buffer_reserve(out, length, length)) {
                return NO_MEMORY;
            }
            record = out->bytes;
            room = (out->capacity < limit ? out->capacity : limit) + 1;
        }

        if (!(step & CONTROL)) {
            const uint8_t *phrase = tables.text + (tables.phrases[slot] >> 8);
            size_t count = tables.phrases[slot] & 255;
            memcpy(record + length, phrase, COPY_BYTES);
            for (size_t done = COPY_BYTES; done < count; done += COPY_BYTES) {
                memcpy(record + length + done, phrase + done, COPY_BYTES);
            }
            length += count;
            tree = step & ~63u;
            continue;
        }

        unsigned symbol = step >> GROUP_BITS;
        if (symbol == END) {
            out->length = length;
            return end - position < 8 && window == 0 ? OK : BAD_PADDING;
        }
        uint8_t last;
        if (symbol == ESCAPE) {
            record[length++] = last = (uint8_t)(window >> 56);
            position += 8;
        } else if (symbol == REPEAT) {
            size_t count = read_number(&window, &position, LENGTH_ORDER) + MIN_REPEAT;
            size_t distance = read_number(&window, &position, DISTANCE_ORDER) + 1;
            if (count > MAX_REPEAT || distance > MAX_REPEAT || distance > length) {
                return BAD_REPEAT;
            }
            if (!buffer_reserve(out, length, length + count)) {
                return NO_MEMORY;
            }
            record = out->bytes;
            last = copy_repeat(record + length, distance, count);
            length += count;
        } else if (length > 0) {
            last = record[length - 1];
        } else {
            return BAD_CODE;
        }
        tree = (size_t)tables.map[last] << GROUP_BITS;
        window = window_at(in, size, position);
        head = (uint32_t)(window >> 32);
    }
}
