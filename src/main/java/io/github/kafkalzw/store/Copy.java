package io.github.kafkalzw.store;

import io.github.kafkalzw.store.format.Standing;
import java.util.Optional;

/**
 * What the dictionary topics were last seen to hold of one dictionary.
 *
 * @param risk why its topic is too frail for the data, if it is
 * @param usableFrom when every reader that gets a frame will have seen it
 */
public record Copy(
    Presence presence, Standing standing, Optional<Finding> risk, Deadline usableFrom) {
  /** How sure it is that readers can get the dictionary. */
  public enum Presence {
    /** It is not there, or something else has been written under its key. */
    ABSENT,
    /** Another dictionary has its id, so readers refuse both. */
    ID_TAKEN,
    /** The index has it, but it has not been fetched since it could last have been lost. */
    LISTED,
    READ_BACK
  }
}
