import { parse } from "./json.js";

/**
 * Reads server-sent events to their end. EventSource would do, if it could send a token.
 * @param {Response} response
 * @param {(name: string, data: unknown) => void} receive
 */
export async function readEvents(response, receive) {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let piece = await reader?.read(); piece?.done === false; piece = await reader?.read()) {
    const blocks = (rest + piece.value).split("\n\n");
    rest = blocks.pop() ?? "";
    for (const block of blocks) {
      const event = /^event: (\w+)\ndata: /.exec(block);
      if (event) receive(event[1], parse(block.slice(event[0].length)));
    }
  }
}
