// Broadcasts between open streams.
import { Topic } from "understudy";

const room = new Topic();

/** @type {import("understudy").Handlers} */
export default {
  async *"Chat/Join"(lines) {
    const heard = room.subscribe();
    async function speak() {
      for await (const line of lines) room.publish(line);
      heard.close();
    }
    speak(); // Not awaited: it runs beside the replies.
    yield* heard;
  },
};
