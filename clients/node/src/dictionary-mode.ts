import { padded, Slab } from "./buffers.js";
import { type Dictionary, END, ESCAPE, FALL_BACK, REPEAT } from "./dictionary.js";
import { badPadding, cutShort, MalformedError, tooLarge } from "./errors.js";

const NO_CONTROL = -1;
const MAX_REPEAT = 65_536;
const CODES_START = 5;

/** The room that must be free before any phrase is copied, 16 bytes at a time. */
const PHRASE_ROOM = 256;

/** Decodes a frame's dictionary codes. */
export function decodeDictionaryMode(frame: Buffer, dictionary: Dictionary, limit: number): Buffer {
  const { groups, slots, text, treeAfter } = dictionary;
  const input = padded(frame);
  const frameEnd = frame.length;
  let slab = Slab.current;
  let end = slab.start;
  let tree = 0;
  // The next bit is number `bit` of the byte at `position`. One count could pass 2^31.
  let position = CODES_START;
  let bit = 0;
  for (;;) {
    const output = slab.view;
    const lastStart = slab.bytes.length - PHRASE_ROOM;
    let control = NO_CONTROL;
    while (position < frameEnd && end <= lastStart) {
      const next = peek(input, position, bit);
      const group = groups[tree + (next >>> 26)];
      // A shift takes only the low five bits of its count.
      const slot = ((group >> 5) + (next >>> group)) << 1;
      const symbol = slots[slot];
      const offset = slots[slot + 1];
      bit += symbol & 0xff;
      position = (position + (bit >> 3)) | 0;
      bit &= 7;
      const length = (symbol >> 8) & 0xff;
      if (length === 0) {
        if (offset === FALL_BACK) {
          tree = treeAfter[output.getUint8(end - 1)];
          continue;
        }
        control = offset;
        break;
      }
      for (let i = 0; i < length; i += 16) copy16(text, offset + i, output, end + i);
      end = (end + length) | 0;
      tree = symbol >> 16;
    }

    let count = 0;
    let distance = 0;
    if (control === ESCAPE) {
      output.setUint8(end++, peek(input, position++, bit) >>> 24);
    } else if (control === REPEAT) {
      let next = peek(input, position, bit);
      let width = widthOfNumber(next, 3);
      count = (next >>> (32 - width)) - (1 << 3) + 5;
      bit += width;
      next = peek(input, position + (bit >> 3), bit & 7);
      width = widthOfNumber(next, 8);
      distance = (next >>> (32 - width)) - (1 << 8) + 1;
      bit += width;
      position += bit >> 3;
      bit &= 7;
      if (count > MAX_REPEAT || distance > MAX_REPEAT || distance > end - slab.start) {
        throw badRepeat();
      }
    }
    const usedBytes = position + ((bit + 7) >> 3);
    if (control === END ? usedBytes > frameEnd : position >= frameEnd) throw cutShort();
    const length = end - slab.start;
    if (length + count > limit) throw tooLarge(limit);
    if (control === END) {
      if (usedBytes < frameEnd || peek(input, position, bit) !== 0) throw badPadding();
      return slab.finish(end);
    }

    slab = slab.withRoom(end, count + PHRASE_ROOM, limit);
    end = slab.start + length;
    if (count > 0) repeat(slab, end, count, distance);
    end += count;
    if (control !== NO_CONTROL) tree = treeAfter[slab.bytes[end - 1]];
  }
}

/** The 32 bits from `bit` bits after `position` on, the first one highest. */
function peek(input: DataView, position: number, bit: number): number {
  return (input.getInt32(position) << bit) | (input.getUint8(position + 4) >> (8 - bit));
}

/** The bits of the number that `next` starts with. None in range has more than 30. */
function widthOfNumber(next: number, order: number): number {
  const width = 2 * Math.clz32(next) + order + 1;
  if (width > 30) throw badRepeat();
  return width;
}

function repeat({ bytes, view }: Slab, end: number, count: number, distance: number): void {
  if (distance >= 16) {
    for (let to = end; to < end + count; to += 16) copy16(view, to - distance, view, to);
  } else {
    for (let to = end; to < end + count; to++) bytes[to] = bytes[to - distance];
  }
}

/** Doubles are the widest words that V8 moves quickly. Each keeps its bits, except a NaN. */
function copy16(source: DataView, from: number, target: DataView, to: number): void {
  const a = source.getFloat64(from, true);
  const b = source.getFloat64(from + 8, true);
  if (Number.isNaN(a) || Number.isNaN(b)) {
    for (let i = 0; i < 16; i += 4) target.setInt32(to + i, source.getInt32(from + i, true), true);
    return;
  }
  target.setFloat64(to, a, true);
  target.setFloat64(to + 8, b, true);
}

function badRepeat(): MalformedError {
  return new MalformedError("The frame is cut short, or has a repeat out of range.");
}
