package dev.understudy.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Page;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Builds the Python kit's wheel, installs it in an empty project, and runs its tests there. */
class PythonKitIT {
  private static final Path KIT = KitProject.KITS.resolve("python");
  private static final Page PAGE = Page.read("docs/python.md");

  @TempDir static Path outside;
  private static KitProject project;
  private static Path python;

  @BeforeAll
  static void install() throws IOException {
    Path system =
        Tools.python(
            "setuptools",
            "pip",
            "wheel",
            "pytest",
            "xdist",
            "grpc",
            "google.protobuf",
            "mypy",
            "flake8");
    project = KitProject.of("python", outside);
    project.run(system, "-m", "pip", "wheel", "--no-index", "--no-build-isolation", KIT);
    project.run(system, "-m", "venv", "--system-site-packages", "--without-pip", ".venv");
    python = outside.resolve(".venv/bin/python");
    project.run(
        python,
        "-m",
        "pip",
        "install",
        "--no-index",
        project.packaged("understudy-%s-py3-none-any.whl"));
    project.run(
        python.resolveSibling("understudy"),
        "describe",
        "protos",
        "--descriptor-set",
        "shop.binpb");
    project.write("pytest.ini", PAGE.block("ini", "understudy_paths"));
  }

  @Test
  void passesItsTestsAndTheManuals() throws IOException {
    project.write("test_manual.py", PAGE.block("python", "def test_"));
    project.write(
        "test_readme.py",
        "import grpc\nfrom orders import track\n"
            + Page.read("README.md").block("python", "understudy"));

    assertThat(
            project.run(python, "-m", "pytest", "-v", "-W", "error::understudy.UnderstudyWarning"))
        .contains(
            "a held stream takes pushes", "killed_parent", "test_manual.py::", "test_readme.py::");
    assertThat(project.run(python, "-c", PAGE.block("python", "Understudy.start")))
        .matches("127.0.0.1:\\d+ http://127.0.0.1:\\d+\n");
  }

  @Test
  void workersShareOneServer() {
    assertThat(project.run(python, "-m", "pytest", "-n", "2", "workers.py")).contains("8 passed");
    assertThat(outside.resolve("gw0.target"))
        .hasSameTextualContentAs(outside.resolve("gw1.target"));
  }

  @Test
  void itsSourcePassesFlake8AndMypy() {
    assertThat(KitProject.runIn(KIT, python, "-m", "flake8")).isEmpty();
    assertThat(KitProject.runIn(KIT, python, "-m", "mypy")).startsWith("Success");
  }
}
