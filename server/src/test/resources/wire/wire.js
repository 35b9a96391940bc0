export default {
  "Wire/Look"(request, { protocol, metadata }) {
    const ids = [metadata["x-id-bin"] ?? []].flat().map((id) => id.toHex());
    return { text: [protocol, ...ids, metadata["x-understudy-admin-token"] ?? ""].join(" ").trim() };
  },
};
