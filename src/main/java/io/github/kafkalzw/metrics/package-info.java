/**
 * The record on the metrics topic, the counting that fills it, and the background reporter of a
 * plain serde. The record's JSON is a stored format; the classes are internal: not API.
 */
@NullMarked
package io.github.kafkalzw.metrics;

import org.jspecify.annotations.NullMarked;
