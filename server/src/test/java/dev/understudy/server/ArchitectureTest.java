package dev.understudy.server;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.understudy.testing.Tools;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Imports point one way: server and test kit, then handlers, then the engine. */
class ArchitectureTest {
  private static final List<String> HANDLERS = List.of("stubs", "scripts", "fakes", "proxy");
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
                Stream.of("engine"),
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
  void theInternalsOfStubsStayInTheirModule() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.understudy.stubs..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("dev.understudy.stubs.internal..")
        .check(CLASSES);
  }

  @Test
  void packagesHaveNoCycles() {
    slices().matching("dev.understudy.(**)").should().beFreeOfCycles().check(CLASSES);
  }
}
