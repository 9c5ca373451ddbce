package io.github.kafkalzw.writing;

import io.github.kafkalzw.store.format.Current;
import io.github.kafkalzw.store.format.DictionaryHash;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the {@link Rules} need to know of one data topic's writer.
 *
 * @param held the dictionary that is ready to write with, whether or not that is permitted
 * @param heldSampleBytes what the pointer last said of its growth
 * @param written those that frames may name, {@code held} among them, and when each was last read
 *     back or published
 * @param hasRoom false while the dictionary that last did not fit the heap still does not
 * @param setback the cause of the last action's failure, or why learning gets nowhere
 * @param isIdle whether no record has come for so long that the writer can go
 */
record WriterState(
    Role role,
    @Nullable DictionaryHash held,
    int heldSampleBytes,
    Map<DictionaryHash, Long> written,
    boolean hasRoom,
    @Nullable Training training,
    @Nullable Fallback setback,
    boolean isIdle) {
  /** How a writer comes by its dictionary. */
  enum Role {
    PINNED,
    FOLLOWS,
    LEARNS
  }

  /**
   * A training that has begun.
   *
   * @param basis the pointer that its candidate is judged against
   * @param next publishing or pointing, once the trainer is done
   */
  record Training(@Nullable Current basis, Action.@Nullable Remote next) {}
}
