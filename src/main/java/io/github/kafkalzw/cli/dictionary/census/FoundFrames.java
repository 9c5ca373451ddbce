package io.github.kafkalzw.cli.dictionary.census;

import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What {@link FrameSearch} found in one record. */
final class FoundFrames {
  /** Every dictionary that the record needs, at any depth. */
  final Set<Integer> ids = new HashSet<>();

  /** Counts only if there are no {@link #ids}. */
  Form form = Form.PLAIN;

  /** The id in the value's own header, which a deserializer would ask for. */
  @Nullable Integer outermost;

  /** The id of a frame that could not be opened for want of its dictionary. */
  @Nullable Integer lacking;

  /** Why else a frame that may be sound could not be opened, as a clause. */
  @Nullable String obstacle;

  /** Whether the value, or what it holds, starts like a frame and breaks the format. */
  boolean malformed;
}
