/**
 * Works out which methods create, get, list, update and delete which messages. Start from {@link
 * dev.understudy.fakes.internal.resource.Inference}.
 */
@NullMarked
package dev.understudy.fakes.internal.resource;

import org.jspecify.annotations.NullMarked;
