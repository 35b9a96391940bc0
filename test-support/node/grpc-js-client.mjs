// Calls the example greeter with @grpc/grpc-js in all four ways, then health and reflection,
// and prints what it saw. Usage: node grpc-js-client.mjs ADDRESS GREETER_PROTO
import grpc from "@grpc/grpc-js";
import loader from "@grpc/proto-loader";
import { promisify } from "node:util";

const [address, proto] = process.argv.slice(2);
const insecure = grpc.credentials.createInsecure();
const { greeter } = grpc.loadPackageDefinition(loader.loadSync(proto));
const client = new greeter.Greeter(address, insecure);
const messages = async (stream) => (await stream.toArray()).map((reply) => reply.message);
const sayHello = promisify(client.sayHello.bind(client));

console.log("unary", (await sayHello({ name: "Ada" })).message);
console.log("error", await sayHello({}).catch((e) => `${grpc.status[e.code]} ${e.details}`));
console.log("server", (await messages(client.keepGreeting({ name: "Ada" }))).join("|"));

const all = await new Promise((resolve, reject) => {
  const call = client.greetAll((error, reply) => (error ? reject(error) : resolve(reply)));
  call.write({ name: "Ada" });
  call.end({ name: "Bo" });
});
console.log("client", all.message);

const each = client.greetEach();
each.write({ name: "Ada" });
each.end({ name: "Bo" });
console.log("bidi", (await messages(each)).join("|"));

// The other two services are called through what reflection says of them.
const same = (bytes) => bytes;
async function reflect(version, request) {
  const path = `/grpc.reflection.${version}.ServerReflection/ServerReflectionInfo`;
  const call = client.makeBidiStreamRequest(path, same, same);
  call.end(request);
  return (await call.toArray())[0];
}
const symbol = "grpc.health.v1.Health";
const fileContainingSymbol = Buffer.from([0x22, symbol.length, ...Buffer.from(symbol)]);

/** The first length-delimited field of a number, in a message that has only such fields. */
function field(bytes, number) {
  for (let at = 0; at < bytes.length; ) {
    const tag = bytes[at++];
    let length = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      more = bytes[at] > 127;
      length |= (bytes[at++] & 127) << shift;
    }
    if (tag >> 3 === number) return bytes.subarray(at, at + length);
    at += length;
  }
  throw new Error(`no field ${number}`);
}

for (const version of ["v1", "v1alpha"]) {
  // A FileDescriptorResponse is laid out like a FileDescriptorSet.
  const files = field(await reflect(version, fileContainingSymbol), 4);
  const schema = loader.loadFileDescriptorSetFromBuffer(files, { enums: String });
  const health = new (grpc.loadPackageDefinition(schema).grpc.health.v1.Health)(address, insecure);
  const { status } = await promisify(health.check.bind(health))({ service: "greeter.Greeter" });
  console.log("health by", version, status);
  health.close();
}
client.close();
