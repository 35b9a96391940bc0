/** Works out which methods create, get, list, update and delete which messages. */
@NullMarked
package dev.understudy.fakes.internal.resource;

import org.jspecify.annotations.NullMarked;
