package dev.understudy.stubs.library;

import dev.understudy.input.Position;

/**
 * An added stub in a form that another process can {@linkplain StubLibrary#restore restore}.
 *
 * @param key tells it from every other stub, even one that had its id, and names its count
 * @param method {@code pkg.Service/Method}
 * @param yaml the stub alone, without its method
 */
public record SavedStub(String id, String key, String method, Position position, String yaml) {}
