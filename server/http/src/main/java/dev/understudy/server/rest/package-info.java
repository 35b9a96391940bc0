/** The rules of {@code google.api.http}: which method a URL means, and which fields it sets. */
@Internal
@NullMarked
package dev.understudy.server.rest;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;
