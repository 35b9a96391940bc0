package dev.understudy.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.understudy.testing.Page;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Packs the Node kit, installs it in an empty project, and runs its tests there. */
class NodeKitIT {
  private static final Path KIT = KitProject.KITS.resolve("node");
  private static final Page PAGE = Page.read("docs/node.md");

  @TempDir static Path outside;
  private static KitProject project;

  @BeforeAll
  static void install() throws IOException {
    Tools.program("npm");
    Tools.npmPackage("vitest");
    assumeTrue(Files.isDirectory(KIT.resolve("node_modules")), "run `npm ci` in testkit/node");
    project = KitProject.of("node", outside.resolve("project"));
    KitProject.runIn(KIT, "npm", "pack", "--pack-destination", project.folder());
    project.write("package.json", "{}");
    project.run(
        "npm", "install", "--offline", "--no-audit", project.packaged("understudy-testkit-%s.tgz"));
    // Node looks for the clients and test frameworks in the folders above too.
    Files.createSymbolicLink(
        outside.resolve("node_modules"), Tools.nodeFolder().resolve("node_modules"));
    project.run(
        "npx",
        "--offline",
        "understudy",
        "describe",
        "protos",
        "--descriptor-set",
        "shop.binpb",
        "--declarations",
        "understudy.d.ts");
  }

  @AfterAll
  static void removeLink() throws IOException {
    Files.deleteIfExists(outside.resolve("node_modules"));
  }

  @Test
  void passesItsTestsAndTheManualsWithNodesRunner() throws IOException {
    project.write("manual.test.mjs", PAGE.block("js", "node:test"));
    project.write(
        "readme.test.mjs",
        "import { track } from './orders.mjs';\n"
            + Page.read("README.md").block("js", "@understudy/testkit"));

    assertThat(
            project.run(
                "node",
                "--test",
                "--test-reporter=tap",
                "cases.test.mjs",
                "process.test.cjs",
                "manual.test.mjs",
                "readme.test.mjs"))
        .contains(
            "a held stream takes pushes", "a parent that is killed", "tracks an order", "# fail 0");
  }

  @Test
  void vitestsWorkersShareOneServer() throws IOException {
    project.write("setup.mjs", PAGE.block("js", "provide"));
    project.write("manual.spec.mjs", PAGE.block("js", "inject"));
    project.write("second.spec.mjs", Files.readString(KIT.resolve("test/first.spec.mjs")));
    project.write(
        "vitest.config.mjs",
        "export default { test: { globalSetup: 'setup.mjs', include: ['*.spec.mjs'], minWorkers: 2, maxWorkers: 2, testTimeout: 60000 } };");

    assertThat(project.run(Tools.npmProgram("vitest", "vitest"), "run")).contains("9 passed");
  }

  @Test
  void itsTypesCheckNamesAndFieldsOnceTheSchemasAreThere() {
    String tsc = Tools.npmProgram("typescript", "tsc").toString();
    assertThat(
            project.run(
                tsc,
                "--noEmit",
                "--strict",
                "--module",
                "node16",
                "--target",
                "es2022",
                "--skipLibCheck",
                "types.mts",
                "understudy.d.ts"))
        .isEmpty();
    assertThat(
            project.run(
                tsc,
                "--noEmit",
                "--strict",
                "--module",
                "node16",
                "--target",
                "es2022",
                "--typeRoots",
                "none",
                "untyped.cts"))
        .isEmpty();
  }

  @Test
  void itsSourcePassesPrettierAndEslint() {
    assertThat(KitProject.runIn(KIT, "npm", "run", "lint")).doesNotContain("warning");
  }
}
