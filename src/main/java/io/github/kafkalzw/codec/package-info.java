/**
 * Bits, Huffman codes, classic LZW and the file codecs. Knows nothing of Kafka. Internal: not API.
 */
@NullMarked
package io.github.kafkalzw.codec;

import org.jspecify.annotations.NullMarked;
