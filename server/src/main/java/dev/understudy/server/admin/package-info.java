/**
 * The admin API. {@code AdminAccess} guards it, {@code AdminApi} finds the {@code Endpoint} and
 * runs it on a worker, and each {@code ...Endpoints} class is one part of {@code openapi.json}.
 */
@NullMarked
package dev.understudy.server.admin;

import org.jspecify.annotations.NullMarked;
