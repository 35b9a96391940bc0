// Events with one key come one at a time, so each product's prices stay in order.

/** @type {import("understudy").Handlers} */
export default {
  async "topic/product.saved"({ sku, priceCents }, { state }) {
    await state.update(`prices/${sku}`, (cents = []) => [...cents, String(priceCents)]);
  },

  async "PriceHistory/GetPrices"({ sku }, { state }) {
    return { sku, cents: (await state.get(`prices/${sku}`)) ?? [] };
  },
};
