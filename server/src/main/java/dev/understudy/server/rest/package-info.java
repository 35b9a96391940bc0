/** The rules of {@code google.api.http}: which method a URL means, and which fields it sets. */
@NullMarked
package dev.understudy.server.rest;

import org.jspecify.annotations.NullMarked;
