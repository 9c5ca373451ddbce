package io.github.kafkalzw.writing;

import io.github.kafkalzw.store.Copy;
import io.github.kafkalzw.store.format.Current;
import io.github.kafkalzw.store.format.DictionaryHash;
import io.github.kafkalzw.store.format.Standing;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What is known of the dictionary topics, for one data topic.
 *
 * @param takenAt when the last look that succeeded was begun
 * @param trouble why the latest look failed, if it did
 * @param isJudged false once a topic has been made or replaced since that look, or its marks have
 *     become unknown
 * @param isSafe whether the written topic is as safe as the data
 * @param pointer the data topic's, if what it names is whole on the written topic
 * @param pinned the dictionary that has the pinned id, if exactly one has
 * @param copies of these two, and of each that the writer has written with
 */
record Snapshot(
    long takenAt,
    @Nullable Fallback trouble,
    boolean isJudged,
    boolean isSafe,
    @Nullable Current pointer,
    @Nullable DictionaryHash pinned,
    Map<DictionaryHash, Copy> copies) {
  Copy copy(DictionaryHash hash) {
    return Objects.requireNonNull(copies.get(hash));
  }

  /** Whether anything may be concluded from it about what the topics hold now. */
  boolean isCertain() {
    return trouble == null && isJudged;
  }

  /** Older releases may point at a retired dictionary. Such a pointer counts as none. */
  @Nullable Current pointerInService() {
    return pointer != null && copy(pointer.pointer().hash()).standing() == Standing.IN_SERVICE
        ? pointer
        : null;
  }
}
