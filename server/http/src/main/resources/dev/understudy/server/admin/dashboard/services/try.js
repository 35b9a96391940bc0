// The form that calls a method from the browser.
import { editable } from "../remote/json.js";
import { metadataToResend } from "../calls/replay.js";
import { fill, h } from "../ui/dom.js";
import { Editor } from "../ui/editor.js";
import { button, section } from "../ui/parts.js";
import { metadataFields } from "./metadata-fields.js";
import { runCall } from "./outcome.js";

/** @import {Call, FullMethod} from "../remote/types.js" */

const MAX_EDITORS = 100;

/**
 * @param {FullMethod} method
 * @param {Call | null} call to start from, in place of the schema's sample
 * @param {AbortSignal} signal ends the call that is under way
 */
export function tryForm(method, call, signal) {
  /** @type {Editor[]} */
  let editors = [];
  let running = new AbortController();
  const requests = h("div", "stack tight");
  const outcome = h("div", "stack");
  const metadata = metadataFields(call ? metadataToResend(call) : []);
  const send = button("Send", start, { icon: "play", look: "primary" });
  const cancel = button("Cancel call", () => running.abort(), { look: "danger" });
  cancel.hidden = true;

  /** @param {string} text */
  function addRequest(text) {
    const first = editors.length === 0;
    const editor = new Editor(first ? "Request, as JSON" : "Next request, as JSON", text, {
      submit: () => send.click(),
      draftKey: first && !call ? `try ${method.method}` : undefined,
    });
    const remove = () => {
      editors = editors.filter((other) => other !== editor);
      row.remove();
      send.focus();
    };
    const removal = button("Remove this request", remove, { icon: "close", look: "bare" });
    const row = h("div", "removable", editor.element, method.clientStreaming && removal);
    editors.push(editor);
    requests.append(row);
    return editor;
  }

  function start() {
    const pairs = metadata.read();
    const sent = [...editors];
    // JSON is checked here too, as the server cannot say which request of a stream was at fault.
    if (!pairs || (sent.length > 1 && !sent.every(holdsJson))) return;
    running.abort();
    const mine = (running = new AbortController());
    sent.forEach((editor) => editor.report([]));
    cancel.hidden = false;
    const texts = sent.map((editor) => editor.value);
    runCall(method, texts, pairs, outcome, AbortSignal.any([signal, mine.signal])).then(
      (message) => {
        if (running !== mine) return;
        if (document.activeElement === cancel) send.focus();
        cancel.hidden = true;
        const [, line, column, fault] = /^request\.json:(\d+):(\d+): (.*)/.exec(message) ?? [];
        if (fault && sent.length === 1) {
          sent[0].report([{ line: Number(line), column: Number(column), message: fault }]);
          fill(outcome);
        }
      },
    );
  }

  const given = call?.requests.length
    ? call.requests.slice(0, MAX_EDITORS)
    : [method.sampleRequest];
  given.forEach((request) => addRequest(editable(request)));
  const another = () => addRequest(editors.at(-1)?.value ?? editable(method.sampleRequest)).focus();
  const actions = h(
    "div",
    "actions",
    send,
    cancel,
    h("span", "spacer"),
    method.clientStreaming && button("Add request", another, { icon: "plus", look: "quiet" }),
    button("Add metadata", metadata.add, { icon: "plus", look: "quiet" }),
  );
  return [section("Try it", requests, metadata.element, actions), outcome];
}

/** @param {Editor} editor */
function holdsJson(editor) {
  try {
    JSON.parse(editor.value);
    return true;
  } catch (error) {
    editor.report([{ line: 0, column: 0, message: String(error) }]);
    return false;
  }
}
