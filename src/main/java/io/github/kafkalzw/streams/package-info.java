/**
 * The Streams app, which compresses or restores topics into others and reports on a metrics topic.
 * {@link io.github.kafkalzw.streams.LzwApp} prepares the topics and the dictionary and keeps Kafka
 * Streams running; the topology is built apart from it, so that it runs without a broker. This
 * package joins its four parts: {@code setup}, {@code input}, {@code conversion} and {@code
 * counting}.
 *
 * <p>Internal: not API.
 */
@NullMarked
package io.github.kafkalzw.streams;

import org.jspecify.annotations.NullMarked;
