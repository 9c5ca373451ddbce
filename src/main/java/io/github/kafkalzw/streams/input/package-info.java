/**
 * What keeps the app's place in its inputs true while Kafka Streams runs. Streams knows a topic by
 * its name, commits only after records, and moves a position that is out of range without a word.
 * {@link io.github.kafkalzw.streams.input.GuardedClients} mends that inside Streams' own clients,
 * and {@link io.github.kafkalzw.streams.input.InputWatch} looks on from outside, in case those
 * hang.
 *
 * <p>Internal: not API.
 */
@NullMarked
package io.github.kafkalzw.streams.input;

import org.jspecify.annotations.NullMarked;
