/**
 * The exception handler for Kafka Streams apps that read with the LZW serde. It needs kafka-streams
 * 4.2 or later on the class path.
 *
 * <p>This package is API.
 */
@NullMarked
package io.github.kafkalzw.streams.errors;

import org.jspecify.annotations.NullMarked;
