package dev.understudy.server;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackages;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.understudy.core.Feature;
import dev.understudy.core.Features;
import dev.understudy.settings.Artifacts;
import dev.understudy.settings.Setting;
import dev.understudy.testing.Tools;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Imports point one way: server and test kit, then handlers, then the engine. */
class ArchitectureTest {
  private static final List<String> HANDLERS =
      List.of("stubs", "imports", "scripts", "fakes", "proxy", "events", "traces");
  private static final List<String> FRONTS = List.of("server", "testkit");
  private static final JavaClasses CLASSES = importMainClasses();

  /** Reads the modules' own folders, so as to see those that the server does not depend on. */
  private static JavaClasses importMainClasses() {
    Path root = Tools.projectRoot();
    Path build =
        root.resolve("server")
            .relativize(
                Path.of(
                    URI.create(
                        Main.class
                            .getProtectionDomain()
                            .getCodeSource()
                            .getLocation()
                            .toString())));
    Stream<String> modules =
        Stream.of(
                Stream.of("engine", "server/http", "server/redis"),
                FRONTS.stream(),
                HANDLERS.stream().map(name -> "handlers/" + name))
            .flatMap(names -> names);
    return new ClassFileImporter()
        .importPaths(
            modules
                .map(module -> root.resolve(module).resolve(build))
                .filter(Files::isDirectory)
                .toList());
  }

  private static String[] packages(Stream<String> names) {
    return names.map(name -> "dev.understudy." + name + "..").toArray(String[]::new);
  }

  @Test
  void theEngineKnowsNoHandlerAndNoFront() {
    String[] above = packages(Stream.concat(HANDLERS.stream(), FRONTS.stream()));
    noClasses()
        .that()
        .resideOutsideOfPackages(above)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(above)
        .check(CLASSES);
  }

  @Test
  void theCommandLineAndTheCoreNameNoFeature() {
    String[] neutral = {
      "dev.understudy.core", "dev.understudy.settings", "dev.understudy.server",
      "dev.understudy.server.call", "dev.understudy.server.command", "dev.understudy.server.log"
    };
    // Java handlers are a feature too, though their released package is in the engine's jar.
    DescribedPredicate<JavaClass> ofAFeature =
        resideInAnyPackage(packages(Stream.concat(HANDLERS.stream(), Stream.of("binding"))))
            .or(resideInAPackage("dev.understudy.server..").and(resideOutsideOfPackages(neutral)));

    noClasses()
        .that()
        .resideInAnyPackage(neutral)
        .should()
        .dependOnClassesThat(ofAFeature)
        .check(CLASSES);
    assertThat(Features.all())
        .hasSizeGreaterThan(8)
        .allMatch(feature -> ofAFeature.test(CLASSES.get(feature.getClass())));
  }

  @Test
  void theTableOfArtifactsListsEachFeaturesSettingsAndFiles() {
    Map<String, String> expected = new TreeMap<>();
    for (Feature feature : Features.all()) {
      Matcher module =
          Pattern.compile(".*/(\\w+)/target/.*")
              .matcher(
                  feature.getClass().getProtectionDomain().getCodeSource().getLocation().getPath());
      assertThat(module.matches()).isTrue();
      if (!module.group(1).equals("engine")) {
        Stream.concat(feature.settings().stream().map(Setting::name), feature.extensions().stream())
            .forEach(key -> expected.put(key, "understudy-" + module.group(1)));
      }
    }

    assertThat(Artifacts.table()).isEqualTo(expected);
  }

  @Test
  void noTwoClassesShareAName() {
    assertThat(
            CLASSES.stream()
                .filter(JavaClass::isTopLevelClass)
                .map(JavaClass::getSimpleName)
                .filter(name -> !name.equals("package-info")))
        .doesNotHaveDuplicates();
  }

  @Test
  void handlersKnowNoFront() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(HANDLERS.stream()))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages(FRONTS.stream()))
        .check(CLASSES);
  }

  @Test
  void theInternalsOfStubsStayWithThoseWhoMakeStubs() {
    noClasses()
        .that()
        .resideOutsideOfPackages("dev.understudy.stubs..", "dev.understudy.imports..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("dev.understudy.stubs.internal..")
        .check(CLASSES);
  }

  @Test
  void packagesHaveNoCycles() {
    slices().matching("dev.understudy.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void nothingUsesGuavasOwnFunctionTypes() {
    // In the Android flavour, which grpc-java brings, they are not Java's.
    noClasses()
        .should()
        .dependOnClassesThat()
        .haveNameMatching("com.google.common.base.(Supplier|Function|Predicate)s?")
        .check(CLASSES);
  }
}
