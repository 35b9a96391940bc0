/**
 * The HTTP port. Start at {@code HttpFeature}. The port itself is {@code http}, with {@code rpc},
 * {@code rest}, {@code metrics} and {@code admin} on it.
 */
@Internal
@NullMarked
package dev.understudy.server.site;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;
