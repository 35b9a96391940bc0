import { request as plain } from "node:http";
import { request as secure, type RequestOptions } from "node:https";
import { UnderstudyError } from "./errors";

const TIMEOUT_MILLIS = 60_000;

export type Query = Record<string, string | number | boolean | undefined>;

/** The admin API of one server. */
export class Admin {
  readonly url: string;

  constructor(
    url: string,
    readonly token: string | undefined,
    private readonly tls: RequestOptions,
  ) {
    this.url = (url as string | undefined)?.trim().replace(/(\/__admin(\/api)?)?\/?$/, "") ?? "";
    if (!/^https?:\/\/[^/?#@\s]+(\/[^?#\s]*)?$/.test(this.url)) {
      throw new UnderstudyError(`"${url}" is not the URL of an HTTP port; write one such as http://localhost:50080`);
    }
  }

  /** Gives the answer's JSON. The status `tolerated` is no error. */
  async send<T = undefined>(
    method: string,
    path: string,
    query: Query = {},
    body = "",
    tolerated?: number,
  ): Promise<T> {
    const url = new URL(`${this.url}/__admin/api${path}`);
    url.search = Object.entries(query)
      .flatMap(([name, value]) => (value === undefined ? [] : `${name}=${encodeURIComponent(value)}`))
      .join("&");
    const { status, text } = await this.exchange(method, url, body).catch((cause: unknown) => {
      throw new UnderstudyError(`cannot reach ${this.url} (${String(cause)}); is that the server's HTTP port?`, {
        cause,
      });
    });
    if (status === 204 || status === tolerated) return undefined as T;
    if (status === 401)
      throw new UnderstudyError(`${this.url} needs its admin token; give it to connect(url, { token })`);
    let answer: { error?: string } | undefined;
    try {
      answer = JSON.parse(text) as typeof answer;
    } catch {
      // Said below.
    }
    if (status === 200 && answer) return answer as T;
    throw new UnderstudyError(
      answer?.error ?? `${this.url} answered ${status}, but not as Understudy does; check the URL`,
    );
  }

  private exchange(method: string, url: URL, body: string): Promise<{ status: number; text: string }> {
    const headers = this.token === undefined ? {} : { authorization: `Bearer ${this.token}` };
    const options = { ...this.tls, method, headers, agent: false, timeout: TIMEOUT_MILLIS };
    return new Promise((resolve, reject) => {
      const request = (url.protocol === "https:" ? secure : plain)(url, options, (response) => {
        let text = "";
        response.setEncoding("utf8").on("data", (part: string) => (text += part));
        response.on("error", reject).on("end", () => {
          resolve({ status: response.statusCode ?? 0, text });
        });
      });
      request.on("timeout", () => request.destroy(new Error("no answer in a minute")));
      request.on("error", reject).end(body);
    });
  }
}
