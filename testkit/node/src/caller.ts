import { basename } from "node:path";

/** Where the test called the kit, for messages to name. Make one before the first `await`. */
export class Caller {
  private readonly frames = (new Error().stack ?? "")
    .split("\n")
    .filter((line) => /^\s+at /.test(line) && !line.includes(__dirname));

  /** The admin API's parameters that place a body there. */
  get place(): { source?: string; line?: string } {
    const [, file, line] = /([^\s(]+):(\d+):\d+\)?$/.exec(this.frames[0] ?? "") ?? [];
    return file === undefined ? {} : { source: basename(file), line };
  }

  /** Points an error at the test, and not at the socket that brought the news. */
  blame<E extends Error>(error: E): E {
    error.stack = [`${error.name}: ${error.message}`, ...this.frames].join("\n");
    return error;
  }

  warn(warnings: string[] = []): void {
    const { source, line = "" } = this.place;
    for (const warning of warnings) {
      process.emitWarning(source === undefined ? warning : `${source}:${line}: ${warning}`, "UnderstudyWarning");
    }
  }
}
