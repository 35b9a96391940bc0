// The editors for a new stub, and for one that was added.
import { addStubs, replaceStub } from "../remote/admin.js";
import { problemsOf } from "../remote/client.js";
import { h } from "../ui/dom.js";
import { Editor } from "../ui/editor.js";
import { button } from "../ui/parts.js";

/** @import {Stub} from "../remote/types.js" */
/** @import {Child} from "../ui/dom.js" */

/**
 * @param {object} options
 * @param {string} options.text
 * @param {string} options.scope
 * @param {string} options.draftKey
 * @param {(firstId: string, scope: string) => unknown} options.added
 * @param {() => void} options.cancelled
 */
export function newStubForm({ text, scope, draftKey, added, cancelled }) {
  const scopeBox = h("input", { value: scope, placeholder: "shared", spellcheck: false });
  const cancel = () => {
    made.editor.forget();
    cancelled();
  };
  const made = form("Add stub", text, draftKey, save, [
    button("Cancel", cancel, { look: "quiet" }),
    h("span", "spacer"),
    h("label", "field inline", "Scope", scopeBox),
  ]);

  /** @param {string} yaml */
  async function save(yaml) {
    const chosen = scopeBox.value.trim();
    const { ids } = await addStubs(yaml, chosen);
    if (ids.length === 0) throw new Error("there is no stub here; write one below a method's name");
    return () => added(ids[0], chosen);
  }

  return { element: made.element, focus: () => made.editor.focus() };
}

/**
 * @param {() => Stub} current the stub as it was last saved
 * @param {(id: string) => unknown} saved
 * @param {Child[]} extras
 */
export function editStubForm(current, saved, extras) {
  const stub = current();
  /** @param {string} yaml */
  async function save(yaml) {
    const { ids } = await replaceStub(stub, yaml);
    return () => saved(ids[0]);
  }
  const revert = button("Revert", () => made.editor.reset(current().yaml), { look: "quiet" });
  const made = form("Save", stub.yaml, `stub ${stub.scope} ${stub.id}`, save, [revert, ...extras]);
  return made.element;
}

/**
 * @param {string} verb
 * @param {string} text
 * @param {string} draftKey
 * @param {(yaml: string) => Promise<() => unknown>} save gives what is to follow its success
 * @param {Child[]} extras
 * @returns {{element: HTMLElement, editor: Editor}}
 */
function form(verb, text, draftKey, save, extras) {
  const editor = new Editor("Stub, as YAML", text, { submit: () => submit.click(), draftKey });
  async function attempt() {
    const next = await save(editor.value).catch((error) => editor.report(problemsOf(error)));
    if (!next) return;
    editor.forget();
    editor.report([]);
    await next();
  }
  const submit = button(verb, attempt, { icon: "check", look: "primary" });
  return {
    element: h("div", "stack tight", editor.element, h("div", "actions", submit, extras)),
    editor,
  };
}
