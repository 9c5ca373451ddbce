package io.github.kafkalzw.store;

import io.github.kafkalzw.store.format.Mark;
import java.time.Instant;

/**
 * A dictionary's last mark on one topic.
 *
 * @param since the timestamp of its record, or of the index record that told of it
 */
public record Marked(Mark mark, Instant since) {}
