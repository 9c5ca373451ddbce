/**
 * Finds the text that a dictionary must not learn. {@link
 * io.github.kafkalzw.dictionary.exclusion.Exclusion} is the way in. Internal: not API.
 *
 * <p>The text stays in the sample, marked, and the trainer ends its entries within three bytes of
 * it. Cutting it out would leave the trees without codes for it, and cost most of the ratio.
 */
@NullMarked
package io.github.kafkalzw.dictionary.exclusion;

import org.jspecify.annotations.NullMarked;
