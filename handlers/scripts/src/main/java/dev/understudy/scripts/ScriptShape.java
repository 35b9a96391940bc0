package dev.understudy.scripts;

import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.understudy.input.Suggestions;
import dev.understudy.schema.Schema;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells our scripts from a project's own JavaScript, without running either. */
final class ScriptShape {
  /** What to do with a script that was found in a folder. */
  enum Kind {
    /** It is ours, and any fault in it is an error. */
    HANDLERS,
    /** Only running it can tell. If that fails, it is passed over with a warning. */
    PERHAPS,
    /** It sets a global, which matters if there are handlers to read it. */
    GLOBALS,
    /** It exports nothing, but may add handlers to a table that it imports. */
    FILLER,
    /** Its default export names no method, but a {@link #FILLER} may add some. */
    UNFILLED,
    /** It has handlers, but is written for Node. */
    FOR_NODE,
    FOREIGN
  }

  private static final Pattern QUALIFIED =
      Pattern.compile("/?(([\\w.]+\\.)?[A-Z]\\w*/[A-Za-z]\\w*|topic/[\\w.-]+)");
  private static final Pattern COMPUTED_KEY = Pattern.compile("\\[`|Object\\.fromEntries\\(");
  private static final Pattern WORD = Pattern.compile("\\w++");
  private static final int MAX_IMPORTS_FOLLOWED = 50;

  private final boolean hasSchema;

  // Each as plain() gives it.
  private final Set<String> methods = new HashSet<>();
  private final Set<String> services = new HashSet<>();

  /** Without a schema, a key with a capital is taken for a method. */
  ScriptShape(@Nullable Schema schema) {
    hasSchema = schema != null;
    for (ServiceDescriptor service :
        schema == null ? List.<ServiceDescriptor>of() : schema.servableServices()) {
      services.add(plain(service.getName()));
      service.getMethods().forEach(method -> methods.add(plain(method.getName())));
    }
  }

  Kind of(ScriptText script) {
    if (script.importsOurModule()) {
      return Kind.HANDLERS;
    }
    List<ScriptText.Table> tables = script.defaultExports();
    boolean handlers = tables.stream().anyMatch(this::beginsWithAMethod);
    if (script.importsAPackage()) {
      return handlers ? Kind.FOR_NODE : Kind.FOREIGN;
    }
    if (handlers || script.exportsIntercept()) {
      return Kind.HANDLERS;
    }
    if (script.commonJsExports().stream().anyMatch(this::beginsWithAMethod)) {
      return Kind.FOR_NODE;
    }
    boolean computed = tables.contains(ScriptText.Table.COMPUTED);
    if (tables.stream().anyMatch(this::beginsNearAMethod)
        || (computed && reaches(script, this::mayNameAMethod, new HashSet<>()))
        || (script.code.contains("export *")
            && reaches(script, ScriptText::exportsIntercept, new HashSet<>()))) {
      return Kind.PERHAPS;
    }
    if (script.setsAGlobal()) {
      return Kind.GLOBALS;
    }
    boolean fills =
        !script.code.contains("export")
            && !script.importedFiles().isEmpty()
            && mayNameAMethod(script);
    return computed ? Kind.UNFILLED : fills ? Kind.FILLER : Kind.FOREIGN;
  }

  /** Every key of a table of handlers is a method, so the first tells. "get" may fit by chance. */
  private boolean beginsWithAMethod(ScriptText.Table table) {
    String key = table.firstKey();
    return key != null
        && (QUALIFIED.matcher(key).matches()
            || (!hasSchema && key.matches("[A-Z][a-z]\\w*"))
            || (methods.contains(plain(key)) && !key.matches("[a-z]+")));
  }

  private boolean beginsNearAMethod(ScriptText.Table table) {
    String key = table.firstKey();
    return key != null
        && (services.contains(plain(key)) || Suggestions.nearest(plain(key), methods) != null);
  }

  private boolean mayNameAMethod(ScriptText script) {
    return COMPUTED_KEY.matcher(script.code).find()
        || WORD.matcher(script.code)
            .results()
            .anyMatch(word -> methods.contains(plain(word.group())));
  }

  /** Whether a script passes a test, or one that it imports does. */
  private static boolean reaches(ScriptText script, Predicate<ScriptText> test, Set<Path> seen) {
    return test.test(script)
        || script.importedFiles().stream()
            .anyMatch(
                file ->
                    seen.size() < MAX_IMPORTS_FOLLOWED
                        && seen.add(file)
                        && reaches(new ScriptText(file), test, seen));
  }

  /** The last part of a name, in lower case and without underscores. */
  private static String plain(String name) {
    return name.substring(Math.max(name.lastIndexOf('/'), name.lastIndexOf('.')) + 1)
        .replace("_", "")
        .toLowerCase(Locale.ROOT);
  }
}
