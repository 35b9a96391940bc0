import { draftStub } from "../remote/admin.js";
import { addressOf } from "../shell/router.js";
import { newStubForm } from "../stubs/form.js";
import { fill, h } from "../ui/dom.js";
import { button, section } from "../ui/parts.js";

/** @import {Summary} from "../remote/types.js" */

/**
 * Where a call is turned into a stub, and then tried against it.
 * @param {Summary} call
 * @param {() => Promise<void>} sendAgain
 */
export function draftPanel(call, sendAgain) {
  const element = h("div");

  async function open() {
    const opener = document.activeElement;
    const form = newStubForm({
      text: (await draftStub(call.id)).yaml,
      scope: call.scope,
      draftKey: `call ${call.id} ${call.startTime}`,
      added,
      cancelled() {
        fill(element);
        if (opener instanceof HTMLElement) opener.focus();
      },
    });
    fill(element, section("New stub", form.element));
    form.focus();
    element.scrollIntoView({ block: "nearest" });
  }

  /** @type {(id: string, scope: string) => void} */
  function added(id, scope) {
    const link = h("a", { href: addressOf("stubs", id, { scope }) }, id);
    const retry = button("Send the call again", sendAgain, { icon: "again", look: "primary" });
    fill(element, h("div", "notice ok inline", h("p", "", "Added ", link, "."), retry));
    retry.focus();
  }

  return { element, open };
}
