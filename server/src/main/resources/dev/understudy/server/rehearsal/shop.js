const items = new Map([[1, { id: 1, name: `pen ${[1, 2].map((n) => n * 2).join()}` }]]);

export default {
  async Ping() {
    return items.get(1);
  },
};
