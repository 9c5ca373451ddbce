package io.github.kafkalzw.writing;

import io.github.kafkalzw.store.format.DictionaryHash;

/** What the {@link Rules} tell a writer to do. */
sealed interface Action {
  /** Takes no time and cannot fail. All of these are done, for all topics, before any other. */
  sealed interface Local extends Action {}

  /** May wait for the network. The rules are asked again after each. */
  sealed interface Remote extends Action {}

  /** Gives a {@link Permit} for the dictionary that is held. */
  record Grant(long until) implements Local {}

  /** Withdraws the permit. */
  record Suspend(Fallback reason) implements Local {}

  /** Gives up the held dictionary, but for a copy to restore it from, and learns afresh. */
  record SetAside() implements Local {}

  /** Drops the copy of a dictionary that must not, or cannot, be restored. */
  record Forget(DictionaryHash hash) implements Local {}

  record StopSampling() implements Local {}

  record DropTraining() implements Local {}

  /** Asks for a round at this time. */
  record Wake(long at) implements Local {}

  /** Ends the writer, and with it the copies that it holds. */
  record Close() implements Local {}

  record ReadBack(DictionaryHash hash) implements Remote {}

  record Restore(DictionaryHash hash) implements Remote {}

  /** Searches all topics for the pinned id, and fails with the cause if it is not there. */
  record Locate() implements Remote {}

  /** Fetches the dictionary, and holds it in place of the last. */
  record Adopt(DictionaryHash hash) implements Remote {}

  /** Samples, and hands the sample to the trainer if a training is due. */
  record Train() implements Remote {}

  /** Publishes what the trainer made. */
  record Publish() implements Remote {}

  record Point(DictionaryHash hash, int sampleBytes) implements Remote {}
}
