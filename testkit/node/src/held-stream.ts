import type { Admin } from "./admin";
import type { Code } from "./types";
import { toJson } from "./values";

/** A stream of replies that a stub with `hold: true` keeps open. */
export class HeldStream<Reply> {
  /** @internal */
  constructor(
    private readonly admin: Admin,
    private readonly scope: string,
    readonly id: number,
  ) {}

  /** Sends a reply. It throws if the stream has ended. */
  async push(reply: Reply): Promise<void> {
    await this.admin.send("POST", `/streams/${this.id}`, {}, toJson(reply));
  }

  async isOpen(): Promise<boolean> {
    const { streams } = await this.admin.send<{ streams: { id: number }[] }>("GET", "/streams", { scope: this.scope });
    return streams.some(({ id }) => id === this.id);
  }

  /** Ends the stream, unless it has ended. */
  async close(code: Code = "OK", message?: string): Promise<void> {
    await this.admin.send("DELETE", `/streams/${this.id}`, { code, message }, "", 404);
  }
}
