/**
 * Turns stored values back into records. {@link io.github.kafkalzw.reading.ValueReader} is the way
 * in; the rest finds and caches its dictionaries. Internal: not API.
 */
@NullMarked
package io.github.kafkalzw.reading;

import org.jspecify.annotations.NullMarked;
