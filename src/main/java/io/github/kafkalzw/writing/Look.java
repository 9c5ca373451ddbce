package io.github.kafkalzw.writing;

import io.github.kafkalzw.store.Copy;
import io.github.kafkalzw.store.DictionaryStore;
import io.github.kafkalzw.store.Inspection;
import io.github.kafkalzw.store.format.Current;
import io.github.kafkalzw.store.format.DictionaryHash;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A writer's latest attempt to see the dictionary topics.
 *
 * @param takenAt when the last attempt that succeeded was begun, by {@link System#nanoTime}
 * @param inspection what that one found
 * @param trouble why the latest failed, if it did
 */
record Look(long takenAt, Inspection inspection, @Nullable Fallback trouble) {
  Look failed(Fallback cause) {
    return new Look(takenAt, inspection, cause);
  }

  /** With all that the store has read since. It does no I/O. */
  Snapshot snapshot(
      DictionaryStore store, String topic, OptionalInt pinnedId, Set<DictionaryHash> written) {
    // Before the marks: a pointer is removed only after its dictionary has been retired.
    Current pointer = pinnedId.isEmpty() ? store.finder().current(topic).orElse(null) : null;
    List<DictionaryHash> withPinnedId =
        Stream.concat(
                written.stream().filter(hash -> pinnedId.isPresent()),
                pinnedId.stream()
                    .boxed()
                    .flatMap(id -> store.finder().indexed(id).stream())
                    .map(entry -> entry.stored().hash()))
            .distinct()
            .toList();
    DictionaryHash pinned = withPinnedId.size() == 1 ? withPinnedId.get(0) : null;
    Map<DictionaryHash, Copy> copies = new HashMap<>();
    Stream.of(
            written.stream(),
            Stream.ofNullable(pinned),
            Stream.ofNullable(pointer).map(current -> current.pointer().hash()))
        .flatMap(Function.identity())
        .forEach(
            hash ->
                copies.computeIfAbsent(hash, h -> inspection.copy(h, topic, pinnedId.isPresent())));
    boolean isSafe = inspection.risk(topic).isEmpty();
    return new Snapshot(
        takenAt, trouble, inspection.stillApplies(), isSafe, pointer, pinned, copies);
  }
}
