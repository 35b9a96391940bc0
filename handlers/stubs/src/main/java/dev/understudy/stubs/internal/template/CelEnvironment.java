package dev.understudy.stubs.internal.template;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.cel.bundle.Cel;
import dev.cel.bundle.CelFactory;
import dev.cel.common.CelContainer;
import dev.cel.common.CelFunctionDecl;
import dev.cel.common.CelOptions;
import dev.cel.common.CelOverloadDecl;
import dev.cel.common.types.CelType;
import dev.cel.common.types.CelTypes;
import dev.cel.common.types.ListType;
import dev.cel.common.types.MapType;
import dev.cel.common.types.SimpleType;
import dev.cel.common.types.StructTypeReference;
import dev.cel.extensions.CelExtensions;
import dev.cel.extensions.CelListsExtensions;
import dev.cel.parser.CelStandardMacro;
import dev.cel.runtime.CelEvaluationException;
import dev.cel.runtime.CelFunctionBinding;
import dev.understudy.schema.Schema;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.LongStream;

/** The variables, functions and limits that expressions have. */
final class CelEnvironment {
  static final List<String> NAMES =
      List.of("request", "requests", "metadata", "index", "now", "uuid");

  /** All the loops of one expression share this many turns. */
  private static final int MAX_ITERATIONS = 100_000;

  private static final int MAX_SOURCE_LENGTH = 10_000;

  /** CEL indexes every type that it is given, so a huge schema lends only the method's files. */
  private static final int MAX_FILES = 300;

  private CelEnvironment() {}

  static Cel of(Schema schema, MethodDescriptor method) {
    CelOptions options =
        CelOptions.current()
            .enableHeterogeneousNumericComparisons(true)
            .enableOptionalSyntax(true)
            .comprehensionMaxIterations(MAX_ITERATIONS)
            .maxExpressionCodePointSize(MAX_SOURCE_LENGTH)
            .build();
    String requestName = method.getInputType().getFullName();
    CelType request =
        CelTypes.getWellKnownCelType(requestName)
            .orElseGet(() -> StructTypeReference.create(requestName));
    // The library's own range has no ceiling, and its argument often comes from a request.
    CelListsExtensions lists =
        CelExtensions.lists(EnumSet.complementOf(EnumSet.of(CelListsExtensions.Function.RANGE)));
    return CelFactory.plannerCelBuilder()
        .setOptions(options)
        .setContainer(CelContainer.ofName(requestName))
        .setStandardMacros(CelStandardMacro.STANDARD_MACROS)
        .addFileTypes(
            schema.files().size() <= MAX_FILES ? schema.files() : List.of(method.getFile()))
        .setExtensionRegistry(schema.extensions())
        .addVar("request", request)
        .addVar("requests", ListType.create(request))
        .addVar("metadata", MapType.create(SimpleType.STRING, SimpleType.STRING))
        .addVar("index", SimpleType.INT)
        .addCompilerLibraries(
            CelExtensions.strings(),
            CelExtensions.math(),
            CelExtensions.encoders(options),
            CelExtensions.optional(),
            CelExtensions.bindings(),
            CelExtensions.protos(),
            lists)
        .addRuntimeLibraries(
            CelExtensions.strings(),
            CelExtensions.math(),
            CelExtensions.encoders(options),
            CelExtensions.optional(),
            lists)
        .addFunctionDeclarations(
            function("now", SimpleType.TIMESTAMP),
            function("uuid", SimpleType.STRING),
            function("lists.range", ListType.create(SimpleType.INT), SimpleType.INT))
        .addFunctionBindings(
            UnsignedFields.function(),
            Matches.function(),
            CelFunctionBinding.from("now", List.of(), none -> Instant.now()),
            CelFunctionBinding.from("uuid", List.of(), none -> uuid()),
            CelFunctionBinding.from("lists.range", Long.class, CelEnvironment::range))
        .build();
  }

  private static CelFunctionDecl function(String name, CelType result, CelType... parameters) {
    return CelFunctionDecl.newFunctionDeclaration(
        name, CelOverloadDecl.newGlobalOverload(name, result, parameters));
  }

  private static List<Long> range(long size) throws CelEvaluationException {
    if (size < 0 || size > MAX_ITERATIONS) {
      throw new CelEvaluationException(
          "lists.range was given " + size + "; it takes 0 to " + MAX_ITERATIONS);
    }
    return LongStream.range(0, size).boxed().toList();
  }

  /** Version 4. {@link UUID#randomUUID} draws on a source that may block. */
  private static String uuid() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    return new UUID(
            (random.nextLong() & ~0xF000L) | 0x4000L, (random.nextLong() >>> 2) | Long.MIN_VALUE)
        .toString();
  }
}
