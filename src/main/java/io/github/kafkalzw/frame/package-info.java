/**
 * Turns a record's bytes into a Kafka value and back: the marker, the mode, the dictionary's id,
 * the checksum and the size limit. Knows nothing of Kafka. Internal: not API.
 */
@NullMarked
package io.github.kafkalzw.frame;

import org.jspecify.annotations.NullMarked;
