/**
 * The command line. Nothing in this module is public API.
 *
 * <p>{@code settings} reads the options, {@code load} makes routes of the files that they name, and
 * {@code runtime} serves those. The HTTP port is {@code http}, with {@code rpc}, {@code rest},
 * {@code metrics} and {@code admin} on it. The admin API makes its changes through {@code control},
 * in memory or in {@code redis}.
 */
@NullMarked
package dev.understudy.server;

import org.jspecify.annotations.NullMarked;
