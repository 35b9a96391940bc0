/**
 * The mappings of WireMock's gRPC extension. Start at {@code WireMock}. Only classes named {@code
 * Lib...} and {@code Handlebars...} use WireMock's libraries, so that those load when a mapping
 * needs them.
 */
@Internal
@NullMarked
package dev.understudy.imports.wiremock;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;
