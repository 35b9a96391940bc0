/**
 * The admin API. {@code AdminAccess} guards it, {@code AdminApi} finds the {@code Endpoint} and
 * runs it on a worker, and each {@code ...Endpoints} class is one part of {@code openapi.json}.
 * Start from {@link dev.understudy.server.admin.AdminApi}.
 */
@Internal
@NullMarked
package dev.understudy.server.admin;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;
