/**
 * The frozen dictionary: its trainer, its file form, and the encoder and decoder that use it. A
 * dictionary holds one LZW tree for each preceding byte, each with Huffman codes of its own. Knows
 * nothing of Kafka. Internal: not API.
 */
@NullMarked
package io.github.kafkalzw.dictionary;

import org.jspecify.annotations.NullMarked;
