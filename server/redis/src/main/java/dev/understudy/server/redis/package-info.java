/**
 * Makes replicas act as one server through Redis. Nothing here is loaded without {@code --state}.
 * Start from {@link dev.understudy.server.redis.RedisFeature}.
 *
 * <p>Every operation is a function of one Lua script, sent over a {@code Lane}. State lives only in
 * Redis ({@code RedisState}). Stubs and schemas are copied to each replica ({@code SharedEdits}).
 * Calls go to the local journal and from there, in batches, to Redis ({@code SharedJournal}). What
 * only another replica knows or can do is asked of it ({@code Peers}).
 */
@Internal
@NullMarked
package dev.understudy.server.redis;

import dev.understudy.Internal;
import org.jspecify.annotations.NullMarked;
