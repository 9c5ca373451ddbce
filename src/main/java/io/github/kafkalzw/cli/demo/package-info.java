/** The {@code demo} command: a broker, the app and the web page in one JVM. Internal: not API. */
@NullMarked
package io.github.kafkalzw.cli.demo;

import org.jspecify.annotations.NullMarked;
