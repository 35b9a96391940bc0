import grpc from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";

const { Orders } = grpc.loadPackageDefinition(loadSync("protos/shop.proto", { enums: String })).shop;

/** The code under test in the manual's examples. */
export function track(target, id, options = {}) {
  const client = new Orders(target, grpc.credentials.createInsecure(), options);
  return new Promise((resolve, reject) => {
    client.Get({ id }, (error, order) => (error ? reject(error) : resolve(order.state)));
  }).finally(() => client.close());
}
