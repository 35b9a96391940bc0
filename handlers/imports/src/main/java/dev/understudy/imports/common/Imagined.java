package dev.understudy.imports.common;

import com.google.protobuf.DynamicMessage;
import dev.understudy.stubs.internal.template.Bindings;
import java.util.List;
import java.util.Map;

/** A call with just these requests, of which the last is the latest. */
public record Imagined(List<DynamicMessage> requests, Map<String, List<String>> metadata)
    implements Bindings {
  @Override
  public DynamicMessage request() {
    return requests.get(requests.size() - 1);
  }

  @Override
  public long index() {
    return 0;
  }
}
