import { h } from "../ui/dom.js";

/**
 * Asks for the admin token. Nothing works without it, so the question cannot be dismissed.
 * @param {boolean} wasWrong
 * @returns {Promise<string>}
 */
export function signIn(wasWrong) {
  const input = h("input", {
    type: "password",
    required: true,
    pattern: "[ -~]+",
    title: "Printable ASCII characters",
    autocomplete: "off",
    ariaInvalid: String(wasWrong),
  });
  const form = h(
    "form",
    "stack",
    h("h2", "", "This server needs its token"),
    h(
      "p",
      "muted",
      "It was started with ",
      h("code", "", "--admin-token"),
      ". The token is kept until you close this tab.",
    ),
    h("label", "field", "Admin token", input),
    wasWrong && h("p", { className: "wrong", role: "alert" }, "The server refused that token."),
    h("button", "button primary", "Sign in"),
  );
  const dialog = h("dialog", { ariaLabel: "Sign in", onclose: () => dialog.showModal() }, form);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    form.onsubmit = (event) => {
      event.preventDefault();
      dialog.remove();
      resolve(input.value.trim());
    };
  });
}
