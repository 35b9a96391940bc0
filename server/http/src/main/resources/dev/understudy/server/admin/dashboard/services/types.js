import { h } from "../ui/dom.js";
import { chip, section } from "../ui/parts.js";

/** @import {Field, FullMethod, Type} from "../remote/types.js" */

/**
 * The messages and enums that a method uses, with its own two unfolded.
 * @param {FullMethod} method
 */
export function typesSection({ types, requestType, responseType }) {
  const cards = Object.entries(types).map(([name, type]) => {
    const roles = [name === requestType && chip("request"), name === responseType && chip("reply")];
    const summary = h("summary", "", h("code", "", name), roles, type.values && chip("enum"));
    return h("details", { className: "card", open: roles.some(Boolean) }, summary, body(type));
  });
  return section("Types", cards);
}

/** @param {Type} type */
function body({ comment, fields = [], values }) {
  return [
    comment && h("p", "comment", comment),
    values && h("p", "chips", ...values.map((value) => chip(value))),
    !values && fields.length === 0 && h("p", "muted", "No fields."),
    fields.length > 0 && h("table", "fields", fields.map(row)),
  ];
}

/** @param {Field} field */
function row({ name, type, repeated, oneof, comment }) {
  return h(
    "tr",
    "",
    h("th", { scope: "row" }, name),
    h("td", "type", (repeated ? "repeated " : "") + type),
    h("td", "comment", oneof && chip(`oneof ${oneof}`), oneof && " ", comment),
  );
}
