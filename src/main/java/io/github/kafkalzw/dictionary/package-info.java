/**
 * The frozen dictionary: its trainer, its file form, and the encoder and decoder that use it. A
 * dictionary holds LZW trees, each with Huffman codes of its own, and each entry leads to the tree
 * of the next. Knows nothing of Kafka. Internal: not API.
 */
@NullMarked
package io.github.kafkalzw.dictionary;

import org.jspecify.annotations.NullMarked;
