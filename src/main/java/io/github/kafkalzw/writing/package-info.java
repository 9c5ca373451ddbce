/**
 * Turns records into stored values. {@link io.github.kafkalzw.writing.ValueWriter} is the way in.
 *
 * <p>A record costs one check, of its topic's {@code Permit}. {@code Rules} says who gets one, as a
 * function with no I/O and no clock. {@code Round} does all I/O, in a stated order, on the one
 * thread that {@code WriterLoop} drives. The trainer's thread only trains. Internal: not API.
 */
@NullMarked
package io.github.kafkalzw.writing;

import org.jspecify.annotations.NullMarked;
