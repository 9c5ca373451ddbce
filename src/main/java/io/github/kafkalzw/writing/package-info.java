/**
 * Turns records into stored values. {@link io.github.kafkalzw.writing.ValueWriter} is the way in.
 * Internal: not API.
 */
@NullMarked
package io.github.kafkalzw.writing;

import org.jspecify.annotations.NullMarked;
