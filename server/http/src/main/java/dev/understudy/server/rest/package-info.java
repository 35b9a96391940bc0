/**
 * The rules of {@code google.api.http}: which method a URL means, and which fields it sets. Start
 * from {@link dev.understudy.server.rest.RestRoutes}.
 */
@Internal
@NullMarked
package dev.understudy.server.rest;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;
