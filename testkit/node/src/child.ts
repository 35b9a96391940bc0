import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { existsSync } from "node:fs";
import type { Socket } from "node:net";
import { createInterface } from "node:readline";
import { UnderstudyError } from "./errors";
import { launcher, NO_JAVA } from "./launcher";

const READY = "understudy ready ";
const STOP_MILLIS = 30_000;

/** A server's process. It ends when its standard input closes, so it cannot outlive this one. */
export class Child {
  private readonly process: ChildProcessWithoutNullStreams;
  private readonly ended: Promise<void>;
  readonly ready: Promise<{ url: string; token?: string }>;

  constructor(settings: string, cwd: string | undefined) {
    if (cwd !== undefined && !existsSync(cwd)) throw new UnderstudyError(`there is no folder ${cwd}`);
    const { program, words, options } = launcher(["serve", "--test-child"]);
    const child = spawn(program, words, { ...options, cwd, stdio: "pipe" });
    this.process = child;
    let early: string | undefined = "";
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      if (early === undefined) process.stderr.write(text);
      else early += text;
    });
    // A failed start is reported by the exit, not by the pipe that it breaks.
    child.stdin.on("error", () => undefined).write(`${settings}\n`);
    this.ended = new Promise((resolve) => {
      child.once("close", resolve).once("error", () => {
        early = NO_JAVA;
        resolve();
      });
    });
    this.ready = new Promise((resolve, reject) => {
      createInterface(child.stdout).on("line", (line) => {
        if (early === undefined || !line.startsWith(READY)) {
          process.stderr.write(`${line}\n`);
          return;
        }
        process.stderr.write(early);
        early = undefined;
        this.holdEventLoop(false);
        resolve(JSON.parse(line.slice(READY.length)) as { url: string });
      });
      void this.ended.then(() => {
        const said = early?.includes("UnsupportedClassVersionError") ? NO_JAVA : early?.trim();
        const end = child.signalCode ?? `exit code ${child.exitCode ?? 0}`;
        reject(new UnderstudyError(said || `the server ended as it started, with ${end}`));
      });
    });
  }

  async stop(): Promise<void> {
    this.holdEventLoop(true);
    this.process.stdin.end();
    const impatience = setTimeout(() => this.process.kill("SIGKILL"), STOP_MILLIS);
    await this.ended;
    clearTimeout(impatience);
  }

  /** A server that nobody closed must not keep the tests from ending. */
  private holdEventLoop(hold: boolean): void {
    const pipes = [this.process.stdin, this.process.stdout, this.process.stderr] as unknown as Socket[];
    for (const handle of [this.process, ...pipes]) {
      if (hold) handle.ref();
      else handle.unref();
    }
  }
}
