#!/usr/bin/env node
import { spawn } from "node:child_process";
import { constants } from "node:os";
import { launcher, NO_JAVA } from "./launcher";

const { program, words, options } = launcher(process.argv.slice(2));
const child = spawn(program, words, { ...options, env: { ...process.env, UNDERSTUDY_WRAPPED: "1" }, stdio: "inherit" });
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
  process.on(signal, () => child.kill(signal));
}
child.on("exit", (code, signal) => {
  process.exitCode = signal === null ? (code ?? 1) : 128 + constants.signals[signal];
});
child.on("error", () => {
  console.error(NO_JAVA);
  process.exitCode = 1;
});
