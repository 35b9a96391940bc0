package dev.understudy.stubs.model;

import dev.understudy.document.Node;
import dev.understudy.stubs.internal.template.Bindings;
import io.grpc.Status;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a stub keeps of the other tool's format that it was translated from. */
public interface Foreign {
  /** The key of its format. */
  String dialect();

  /** What that tool knows it by. One stub of the tool may become several, for as many methods. */
  String name();

  /** Whether it answers nothing, and is only there to switch off the files' stubs of its name. */
  default boolean isDeletion() {
    return false;
  }

  /** Its conditions as the keys of one of our stubs; null if they are more than those can say. */
  default @Nullable Node asPatterns() {
    return null;
  }

  /** What the tool answers when no stub matches. */
  Status.Code codeOfMiss();

  /** A referee for one call; null if the first stub that matches is to answer, as with ours. */
  @Nullable Referee newReferee();

  /** Chooses among stubs by a rule that depends on the request. */
  interface Referee {
    /** The stubs to try, best first. It may be asked again about the same request. */
    List<Stub> order(List<Stub> matching, Bindings input);
  }
}
