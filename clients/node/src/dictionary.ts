import { endsWithChecksum } from "./checksums.js";
import { MalformedError, newerFormat } from "./errors.js";

export const MAX_FILE_BYTES = 3_147_792;

/** The control symbols. The last is what the decoder makes of a context tree's ESCAPE. */
export const END = 0;
export const ESCAPE = 1;
export const REPEAT = 2;
export const FALL_BACK = 3;

const LATEST_VERSION = 2;
const MAP = 12;
const TREES = 268;
const CONTROL_SYMBOLS = 3;
const LONGEST_CODE = 26;
const GROUP_BITS = 6;
const TEXT_PADDING = 16;

/** A checked dictionary file, laid out for decoding. */
export interface Dictionary {
  /** For each byte, the first group of the tree that follows it. */
  readonly treeAfter: Uint16Array;
  /**
   * A stream's first six bits pick one of a tree's 64 groups, which has as many slots as its
   * longest code needs: base << 5 | shift. Of the next 32 bits, the slot is base + (bits >>> shift).
   */
  readonly groups: Int32Array;
  /**
   * Two numbers a slot: next tree << 16 | phrase length << 8 | code length, and the phrase's offset
   * in the text. A control symbol has no phrase, and its number in place of the offset.
   */
  readonly slots: Int32Array;
  /** The leaves' phrases, and then padding. An inner entry is the start of a leaf. */
  readonly text: DataView;
  readonly memoryBytes: number;
}

interface Tree {
  depths: Buffer;
  labels: Buffer;
  lengths: Buffer;
  nextTrees: Uint8Array;
  isContext: boolean;
}

export function hasDictionaryMagic(file: Buffer): boolean {
  return file.toString("latin1", 0, 4) === "LZWD";
}

export function parseDictionary(file: Buffer): Dictionary {
  checkHeader(file);
  const trees = splitTrees(file);
  const textBytes = trees.reduce((sum, tree) => sum + checkEntries(tree), 0);
  if (textBytes > Math.min(32 << file[5], 8_388_608)) throw damaged("its phrases are too long");

  const treeAfter = Uint16Array.from(file.subarray(MAP, TREES), (tree) => tree << GROUP_BITS);
  const text = new Uint8Array(textBytes + TEXT_PADDING);
  const groups: number[] = [];
  const slots: number[] = [];
  const path = new Uint8Array(255);
  let textEnd = 0;
  for (const { depths, labels, lengths, nextTrees, isContext } of trees) {
    const symbols = new Int32Array(2 * lengths.length);
    for (let symbol = 0; symbol < lengths.length; symbol++) {
      const entry = symbol - CONTROL_SYMBOLS;
      symbols[2 * symbol] = lengths[symbol];
      symbols[2 * symbol + 1] = entry < 0 ? symbol : textEnd;
      if (entry < 0) continue;
      const depth = depths[entry];
      path[depth - 1] = labels[entry];
      symbols[2 * symbol] |= (nextTrees[entry] << (16 + GROUP_BITS)) | (depth << 8);
      if (entry + 1 === depths.length || depths[entry + 1] <= depth) {
        for (let i = 0; i < depth; i++) text[textEnd++] = path[i];
      }
    }
    if (isContext) symbols[2 * ESCAPE + 1] = FALL_BACK;
    addCodes(symbols, lengths, groups, slots);
  }
  return {
    treeAfter,
    groups: Int32Array.from(groups),
    slots: Int32Array.from(slots),
    text: new DataView(text.buffer),
    memoryBytes: treeAfter.byteLength + 4 * (groups.length + slots.length) + text.length,
  };
}

function checkHeader(file: Buffer): void {
  if (file.length < 5 || !hasDictionaryMagic(file) || file[4] === 0) {
    throw new MalformedError("The file is no dictionary.");
  }
  if (file[4] > LATEST_VERSION) throw newerFormat("the dictionary");
  if (file.length < TREES + 4 || file.length > MAX_FILE_BYTES || !endsWithChecksum(file)) {
    throw damaged("it is cut short, or its checksum is wrong");
  }
  const lastTree = Math.max(...file.subarray(MAP, TREES));
  if (file[5] < 9 || file[5] > 20 || file[6] > 1 || lastTree > file[11]) {
    throw damaged("it has a field out of range");
  }
}

function splitTrees(file: Buffer): Tree[] {
  let entryBudget = 1 << file[5];
  let end = TREES;
  const next = (count: number) => file.subarray(end, (end += count));
  const map = file.subarray(MAP, TREES);
  const storesNextTrees = file[4] > 1;
  const trees = Array.from({ length: file[11] + 1 }, (_, number) => {
    const entries = next(4).readUInt32BE();
    entryBudget -= entries;
    if (
      entryBudget < 0 ||
      end + (storesNextTrees ? 4 : 3) * entries + CONTROL_SYMBOLS > file.length - 4
    ) {
      throw damaged("it declares more entries than it can hold");
    }
    const [depths, labels, lengths] = [entries, entries, CONTROL_SYMBOLS + entries].map(next);
    const nextTrees = storesNextTrees ? next(entries) : labels.map((label) => map[label]);
    if (nextTrees.some((tree) => tree > file[11])) throw damaged("an entry names no tree");
    return { depths, labels, lengths, nextTrees, isContext: number > 0 && !map.includes(number) };
  });
  if (end !== file.length - 4) throw damaged("it has bytes after its last tree");
  return trees;
}

/** Returns the sum of the leaves' depths. */
function checkEntries({ depths, labels }: Tree): number {
  const path = new Uint8Array(256);
  let previous = 0;
  let leafBytes = 0;
  depths.forEach((depth, entry) => {
    const label = labels[entry];
    if (depth === 0 || depth > previous + 1 || (depth <= previous && label <= path[depth])) {
      throw damaged("it has entries out of order");
    }
    // A child takes its parent's place as a leaf.
    leafBytes += depth > previous ? 1 : depth;
    path[depth] = label;
    previous = depth;
  });
  return leafBytes;
}

/** Appends a tree's groups and their slots. */
function addCodes(symbols: Int32Array, lengths: Buffer, groups: number[], slots: number[]): void {
  const longestAllowed = 32 - Math.clz32(lengths.length) + 5;
  const byLength = Array.from({ length: longestAllowed + 1 }, (): number[] => []);
  let sum = 0;
  lengths.forEach((length, symbol) => {
    if (length === 0 || length > longestAllowed) throw damaged("it has a code length out of range");
    byLength[length].push(symbol);
    sum += 1 << (LONGEST_CODE - length);
  });
  if (sum !== 1 << LONGEST_CODE) throw damaged("it has a tree with too many or too few codes");

  const forEachCode = (visit: (symbol: number, length: number, group: number) => void) => {
    let code = 0;
    byLength.forEach((sameLength, length) => {
      for (const symbol of sameLength) {
        visit(symbol, length, code >>> (LONGEST_CODE - GROUP_BITS));
        code += 1 << (LONGEST_CODE - length);
      }
    });
  };
  const longest = new Uint8Array(1 << GROUP_BITS).fill(GROUP_BITS);
  forEachCode((_, length, group) => (longest[group] = Math.max(length, GROUP_BITS)));
  let firstSlot = slots.length / 2;
  longest.forEach((length, group) => {
    const size = 1 << (length - GROUP_BITS);
    groups.push(((firstSlot - group * size) << 5) | (32 - length));
    firstSlot += size;
  });
  forEachCode((symbol, length, group) => {
    for (let copies = 1 << (longest[group] - length); copies > 0; copies--) {
      slots.push(symbols[2 * symbol], symbols[2 * symbol + 1]);
    }
  });
}

function damaged(reason: string): MalformedError {
  return new MalformedError(`The dictionary is damaged: ${reason}.`);
}
