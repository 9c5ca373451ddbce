/**
 * Living in someone else's JVM: its class loader, our daemon threads, and what serdes share and
 * seldom close. Internal: not API.
 */
@NullMarked
package io.github.kafkalzw.host;

import org.jspecify.annotations.NullMarked;
