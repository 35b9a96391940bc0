import type { SpawnOptions } from "node:child_process";
import { join } from "node:path";

export const NO_JAVA = "understudy: Java 17 or newer is needed; install it, or set JAVA_HOME";

/** How to run the `understudy` command that the package holds. */
export function launcher(words: string[]): { program: string; words: string[]; options: SpawnOptions } {
  const script = join(__dirname, "..", "server", "bin", "understudy");
  if (process.platform !== "win32") {
    return { program: "/bin/sh", words: [script, ...words], options: {} };
  }
  // Not through understudy.cmd, as cmd.exe would read the words as commands.
  const home = process.env.JAVA_HOME?.replaceAll('"', "");
  const options = process.env.JAVA_OPTS?.split(" ").filter(Boolean) ?? [];
  return {
    program: home ? join(home, "bin", "java.exe") : "java",
    words: [
      "-Dsun.misc.unsafe.memory.access=allow",
      ...options,
      "-jar",
      join(script, "../../understudy.jar"),
      ...words,
    ],
    options: { windowsHide: true },
  };
}
