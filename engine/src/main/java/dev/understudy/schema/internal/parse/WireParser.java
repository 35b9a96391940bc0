package dev.understudy.schema.internal.parse;

import com.squareup.wire.schema.Location;
import com.squareup.wire.schema.internal.parser.EnumConstantElement;
import com.squareup.wire.schema.internal.parser.EnumElement;
import com.squareup.wire.schema.internal.parser.ExtendElement;
import com.squareup.wire.schema.internal.parser.ExtensionsElement;
import com.squareup.wire.schema.internal.parser.FieldElement;
import com.squareup.wire.schema.internal.parser.MessageElement;
import com.squareup.wire.schema.internal.parser.OneOfElement;
import com.squareup.wire.schema.internal.parser.ProtoFileElement;
import com.squareup.wire.schema.internal.parser.ProtoParser;
import com.squareup.wire.schema.internal.parser.ReservedElement;
import com.squareup.wire.schema.internal.parser.RpcElement;
import com.squareup.wire.schema.internal.parser.ServiceElement;
import com.squareup.wire.schema.internal.parser.TypeElement;
import dev.understudy.schema.internal.tree.FileDecl;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Runs Wire's parser on one declaration, and ties each of its elements to a statement. */
final class WireParser {
  private static final Location LOCATION = Location.get("");

  /** In a huge declaration, reporting the first few faults quickly beats reporting all. */
  private static final int MAX_RETRIED_CHARS = 4 << 20;

  private final Normaliser normalised;

  private WireParser(Normaliser normalised) {
    this.normalised = normalised;
  }

  /**
   * Wire stops at the first fault, so each faulty statement is dropped and the rest tried again.
   */
  static void parse(Statement root, FileDecl file) {
    long tried = 0;
    while (!root.broken && !file.isFullOfProblems()) {
      if (tried > MAX_RETRIED_CHARS) {
        root.broken = true;
        file.incomplete = true;
        return;
      }
      Normaliser normalised = new Normaliser(root, file);
      WireParser parser = new WireParser(normalised);
      try {
        parser.tie(ProtoParser.Companion.parse(LOCATION, normalised.text()));
      } catch (IllegalStateException | NumberFormatException refusal) {
        parser.report(String.valueOf(refusal.getMessage()), root, file);
        tried += normalised.text().length();
        continue;
      }
      for (Statement group : normalised.groups()) {
        parse(group, file);
      }
      return;
    }
  }

  private void report(String refusal, Statement root, FileDecl file) {
    Matcher place = Pattern.compile(":(\\d+):\\d+: (.*)", Pattern.DOTALL).matcher(refusal);
    if (!place.find()) {
      root.fail(Expectations.malformed(root), file);
      return;
    }
    int line = Integer.parseInt(place.group(1));
    Statement statement = normalised.statementAt(line);
    statement.fail(Expectations.explain(statement, normalised.tokenAt(line), place.group(2)), file);
  }

  private void tie(ProtoFileElement parsed) {
    for (TypeElement type : parsed.getTypes()) {
      tie(type);
    }
    for (ExtendElement extend : parsed.getExtendDeclarations()) {
      tie(extend);
    }
    for (ServiceElement service : parsed.getServices()) {
      tie(service, service.getLocation());
      for (RpcElement rpc : service.getRpcs()) {
        tie(rpc, rpc.getLocation());
      }
    }
  }

  private void tie(TypeElement type) {
    // A group keeps its field element.
    if (!normalised.statementAt(type.getLocation().getLine()).isGroup()) {
      tie(type, type.getLocation());
    }
    if (type instanceof MessageElement message) {
      tie(message);
    } else if (type instanceof EnumElement enumeration) {
      for (EnumConstantElement constant : enumeration.getConstants()) {
        tie(constant, constant.getLocation());
      }
      tieReserved(enumeration.getReserveds());
    }
  }

  private void tie(MessageElement message) {
    tieFields(message.getFields());
    tieReserved(message.getReserveds());
    for (OneOfElement oneof : message.getOneOfs()) {
      tie(oneof, oneof.getLocation());
      tieFields(oneof.getFields());
    }
    for (ExtensionsElement ranges : message.getExtensions()) {
      tie(ranges, ranges.getLocation());
    }
    for (TypeElement nested : message.getNestedTypes()) {
      tie(nested);
    }
    for (ExtendElement extend : message.getExtendDeclarations()) {
      tie(extend);
    }
  }

  private void tie(ExtendElement extend) {
    tie(extend, extend.getLocation());
    tieFields(extend.getFields());
  }

  private void tie(Object element, Location location) {
    normalised.statementAt(location.getLine()).element = element;
  }

  private void tieFields(List<FieldElement> fields) {
    for (FieldElement field : fields) {
      tie(field, field.getLocation());
    }
  }

  private void tieReserved(List<ReservedElement> reserveds) {
    for (ReservedElement reserved : reserveds) {
      tie(reserved, reserved.getLocation());
    }
  }
}
