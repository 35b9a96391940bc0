package dev.understudy.server.rpc;

/**
 * How one call travels.
 *
 * @param protocol its name in the journal
 * @param method {@code pkg.Service/Method}, which the schema may lack
 */
record Transport(String protocol, String method, RequestReader requests, ReplyWriter replies) {}
