// Answers from a JSON file. Under --watch, editing the file reloads it.
import { RpcError } from "understudy";
import employees from "./employees.json" with { type: "json" };

/** @type {import("understudy").Handlers} */
export default {
  async "Employees/GetEmployee"({ id }) {
    const employee = employees.find((candidate) => candidate.id === id);
    if (!employee) throw new RpcError("NOT_FOUND", `no employee ${id}`);
    return employee;
  },
};
