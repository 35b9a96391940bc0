package dev.understudy.stubs.internal.match;

import com.google.protobuf.DynamicMessage;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What matchers look at: a call's messages and metadata. Each is asked for only if needed. */
public interface Subject {
  /** The latest request, or null if there is none. */
  @Nullable DynamicMessage request();

  /** Every request so far. */
  List<DynamicMessage> requests();

  /** The request metadata, as {@code MetadataValues.toMap} gives it. */
  Map<String, List<String>> metadata();
}
