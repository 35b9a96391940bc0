// Keeps its data in call.state, so each scope has its own notes and a reload loses none.
import { RpcError } from "understudy";

/** @param {number} id */
function notFound(id) {
  throw new RpcError("NOT_FOUND", `no note ${id}`);
}

/** @type {import("understudy").Handlers} */
export default {
  async "Notes/CreateNote"(request, { state }) {
    const id = await state.update("last note", (last = 0) => last + 1);
    const note = { ...request, id };
    await state.set(`note/${id}`, note);
    return note;
  },

  async "Notes/GetNote"({ id }, { state }) {
    return (await state.get(`note/${id}`)) ?? notFound(id);
  },

  async "Notes/ListNotes"(request, { state }) {
    return { notes: (await state.list("note/")).map(([, note]) => note) };
  },

  async "Notes/UpdateNote"(note, { state }) {
    await state.update(`note/${note.id}`, (old) => (old ? note : notFound(note.id)));
    return note;
  },

  async "Notes/DeleteNote"({ id }, { state }) {
    if (!(await state.delete(`note/${id}`))) notFound(id);
  },
};
