package dev.understudy.fakes.internal.resource;

import com.google.common.collect.ImmutableList;
import java.util.Locale;

/** What a method does to a resource. */
public enum Action {
  // LIST comes first, so that "get_all" is seen before "get".
  LIST("list_all list get_all find_all read_all fetch_all"),
  CREATE("create insert add"),
  GET("get find read fetch retrieve lookup describe"),
  UPDATE("update edit modify patch replace"),
  UPSERT("upsert save put set"),
  DELETE("delete remove destroy"),
  UNDELETE("undelete");

  final ImmutableList<String> verbs;

  Action(String verbs) {
    this.verbs = ImmutableList.copyOf(verbs.split(" ", -1));
  }

  boolean creates() {
    return this == CREATE || this == UPSERT;
  }

  /** Whether its request holds a record, or fields of one. */
  boolean writes() {
    return creates() || this == UPDATE;
  }

  boolean onlyReads() {
    return this == GET || this == LIST;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
