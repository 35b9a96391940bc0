import { button } from "../ui/parts.js";

const KEY = "understudy-theme";

/** Switches between light and dark. Switching back to the system's choice follows it again. */
export function themeButton() {
  const root = document.documentElement;
  root.style.colorScheme = localStorage.getItem(KEY) ?? "";
  const toggle = () => {
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    const next = (root.style.colorScheme || system) === "dark" ? "light" : "dark";
    root.style.colorScheme = next === system ? "" : next;
    localStorage.setItem(KEY, root.style.colorScheme);
  };
  return button("Switch between light and dark", toggle, { icon: "theme", look: "bare" });
}
