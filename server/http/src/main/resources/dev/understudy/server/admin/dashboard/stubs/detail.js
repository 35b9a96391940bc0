import { addStubs, getStub, removeStub } from "../remote/admin.js";
import { addressOf, go } from "../shell/router.js";
import { codeBlock } from "../ui/code.js";
import { h } from "../ui/dom.js";
import { button, chip, facts, linkButton, methodName } from "../ui/parts.js";
import { toast } from "../ui/toast.js";
import { editStubForm } from "./form.js";

/** @import {Stub} from "../remote/types.js" */

/**
 * One stub: to edit if it was added, and to read if it is from a file.
 * @param {string} id
 * @param {string} scope
 * @param {() => Promise<void>} changed
 */
export async function stubDetail(id, scope, changed) {
  let stub = await getStub(id, scope);

  /** @param {string} newId */
  async function saved(newId) {
    toast("Saved");
    await changed();
    if (newId === stub.id) stub = await getStub(newId, stub.scope);
    else go(addressOf("stubs", newId, { scope: stub.scope }), { replace: true });
  }

  async function remove() {
    await removeStub(stub);
    go("#/stubs", { replace: true });
    toast(`Deleted ${stub.id}`, { action: button("Undo", restore) });
    await changed();
  }

  async function restore() {
    const { ids } = await addStubs(stub.yaml, stub.scope);
    toast("Added again, in front of the others");
    await changed();
    go(addressOf("stubs", ids[0], { scope: stub.scope }));
  }

  const tryIt =
    !stub.method.endsWith("*") &&
    linkButton("Try the method", addressOf("services", stub.method), "play");
  const override = addressOf("stubs", "", { copy: stub.id });
  return [
    h("div", "title", h("h2", "", methodName(stub.method, true)), origin(stub)),
    facts([
      ["Id", stub.id !== stub.position && stub.id],
      ["From", stub.position],
      ["Scope", stub.scope || "shared"],
      ["Set aside", stub.setAside ?? false],
    ]),
    ...(stub.added
      ? [
          editStubForm(() => stub, saved, [
            h("span", "spacer"),
            tryIt,
            button("Delete", remove, { icon: "trash", look: "danger" }),
          ]),
        ]
      : [
          codeBlock(stub.yaml.trimEnd()),
          h("div", "actions", linkButton("Override with a copy", override, "copy"), tryIt),
          h(
            "p",
            "muted",
            "Change this stub in its file. A copy is tried first, until it is deleted.",
          ),
        ]),
  ];
}

/** @type {(stub: Stub) => HTMLElement} */
export const origin = (stub) => {
  if (stub.setAside) return chip("set aside", "warning");
  return stub.added ? chip("added", "accent") : chip("file");
};
