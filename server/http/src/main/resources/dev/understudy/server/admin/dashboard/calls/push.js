import { closeStream, getMethod, listStreams, pushReply } from "../remote/admin.js";
import { problemsOf } from "../remote/client.js";
import { editable } from "../remote/json.js";
import { fill, h } from "../ui/dom.js";
import { Editor } from "../ui/editor.js";
import { button, section } from "../ui/parts.js";

/** @import {Summary} from "../remote/types.js" */

const CODES = `OK CANCELLED UNKNOWN INVALID_ARGUMENT DEADLINE_EXCEEDED NOT_FOUND ALREADY_EXISTS
  PERMISSION_DENIED RESOURCE_EXHAUSTED FAILED_PRECONDITION ABORTED OUT_OF_RANGE UNIMPLEMENTED
  INTERNAL UNAVAILABLE DATA_LOSS UNAUTHENTICATED`.split(/\s+/);

/**
 * Sends replies on a stream that a stub holds, and ends it. It is empty until the stream is held.
 * @param {Summary} call
 */
export function pushPanel(call) {
  const element = h("div");

  async function offer() {
    if (element.hasChildNodes()) return;
    const { streams } = await listStreams(call.method);
    if (!streams.some(({ id }) => id === call.id)) return;
    const { sampleResponse } = await getMethod(call.method);
    const editor = new Editor("Reply to push", editable(sampleResponse), {
      submit: () => send.click(),
      draftKey: `push ${call.method}`,
    });
    const push = () =>
      pushReply(call.id, editor.value).then(
        () => editor.report([]),
        (error) => editor.report(problemsOf(error)),
      );
    const send = button("Push", push, { icon: "reply", look: "primary" });
    const code = h(
      "select",
      { ariaLabel: "Status" },
      ...CODES.map((name) => h("option", "", name)),
    );
    const message = h("input", { ariaLabel: "Status message", placeholder: "Message" });
    const end = button("End stream", () => closeStream(call.id, code.value, message.value));
    const actions = h("div", "actions", send, h("span", "spacer"), code, message, end);
    fill(element, section("Push into this stream", editor.element, actions));
  }

  // The call's details try again, and the header says when the server is away.
  return { element, offerIfHeld: () => offer().catch(() => {}) };
}
