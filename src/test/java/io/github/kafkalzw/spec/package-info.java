/**
 * A second reader of every stored format, and the tests that hold the product to it and to the
 * golden files.
 *
 * <p>The classes named {@code Plain...} follow {@code topology-docs/formats.md} sentence by
 * sentence, a bit at a time, and use nothing of the product. Change them only with that page.
 */
package io.github.kafkalzw.spec;
