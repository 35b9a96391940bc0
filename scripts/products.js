// A Timestamp arrives as RFC 3339 text, and may be written as a Date.
const products = new Map();

/** @type {import("understudy").Handlers} */
export default {
  async "Products/SaveProduct"({ sku, priceCents }, call) {
    const now = new Date();
    const product = { sku, priceCents, createdAt: products.get(sku)?.createdAt ?? now, updatedAt: now };
    products.set(sku, product);
    await call.publish("product.saved", product, { key: sku });
    return product;
  },

  async *"Products/ListProducts"({ updatedSince }) {
    for (const product of products.values()) {
      if (!updatedSince || product.updatedAt >= new Date(updatedSince)) yield product;
    }
  },
};
