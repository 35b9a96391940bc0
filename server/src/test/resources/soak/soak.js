import { sleep } from "understudy";

const kept = [];

export default {
  Hoard({ text }) {
    for (let i = 0; i < Number(text); i++) kept.push(new Array(1 << 15).fill(0.5));
    return { text: String(kept.length) };
  },
  Shout(request) {
    console.log(request.text);
    return request;
  },
  async Count(request, call) {
    return { text: String(await call.state.update("count", (count = 0) => count + 1)) };
  },
  async Sleep() {
    await sleep(3_600_000);
    return {};
  },
  async *Pour(request) {
    for (;;) yield request;
  },
  async *Sip(requests) {
    for await (const request of requests) {
      await sleep(3_600_000);
      yield request;
    }
  },
};
