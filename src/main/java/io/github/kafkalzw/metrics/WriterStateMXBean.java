package io.github.kafkalzw.metrics;

import org.jspecify.annotations.Nullable;

/** What JMX shows of how a serializer writes one topic now. Public because JMX insists. */
public interface WriterStateMXBean {
  @Nullable String getDictionaryId();

  @Nullable String getReason();
}
