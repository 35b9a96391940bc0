// What runs inside the page of web-clients.mjs.
import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { createConnectTransport, createGrpcWebTransport } from "@connectrpc/connect-web";
import * as grpcWeb from "grpc-web";
import { commonCalls, readSchema } from "./connect-calls.mjs";

/** Calls as the code that protoc-gen-grpc-web generates does. */
async function officialClient(schema, baseUrl, format) {
  const note = schema.getMessage("web.Note");
  const client = new grpcWeb.GrpcWebClientBase({ format });
  const call = (kind, name, text) => {
    const method = new grpcWeb.MethodDescriptor(
      `/web.Echo/${name}`,
      kind === "rpcCall" ? "unary" : "server_streaming",
      Object,
      Object,
      (request) => toBinary(note, create(note, request)),
      (bytes) => fromBinary(note, bytes),
    );
    return (done) => client[kind](`${baseUrl}/web.Echo/${name}`, { text }, {}, method, done);
  };
  const failure = (error) => {
    const details = atob(error.metadata["grpc-status-details-bin"]).includes("GONE");
    return [error.code, error.message, details, error.metadata["x-tail"]].join(" | ");
  };
  const unary = (text) =>
    new Promise((resolve) =>
      call("rpcCall", "One", text)((error, reply) => resolve(error ? failure(error) : reply.text)),
    );
  const stream = (text) =>
    new Promise((resolve) => {
      const seen = [];
      const replies = call("serverStreaming", "Many", text)();
      replies.on("data", (reply) => {
        seen.push(reply.text);
        if (text === "hold") {
          resolve(reply.text);
          setTimeout(() => replies.cancel());
        }
      });
      replies.on("error", (error) => resolve([...seen, failure(error)].join(" | ")));
      replies.on("status", (status) => status.code === 0 && seen.push(status.metadata["x-tail"]));
      replies.on("end", () => resolve(seen.join(" | ")));
    });
  return [
    `unary: ${await unary("é")}`,
    `error: ${await unary("fail")}`,
    `stream: ${await stream("n")}`,
    `stream error: ${await stream("fail")}`,
    // In binary mode this client reads a response only once it is complete.
    ...(format === "text" ? [`held: ${await stream("hold")}`] : []),
  ];
}

globalThis.callAll = async (baseUrl, descriptorSet) => {
  const schema = readSchema(new Uint8Array(descriptorSet));
  const withCookies = (url, init) => fetch(url, { ...init, credentials: "include" });
  const transports = {
    "connect json": createConnectTransport({ baseUrl }),
    "connect proto": createConnectTransport({ baseUrl, useBinaryFormat: true, fetch: withCookies }),
    "connect get": createConnectTransport({ baseUrl, useHttpGet: true }),
    "grpc-web": createGrpcWebTransport({ baseUrl }),
  };
  const lines = [];
  for (const [name, transport] of Object.entries(transports)) {
    lines.push(`# connect-web ${name}`, ...(await commonCalls(schema, transport)));
  }
  for (const format of ["text", "binary"]) {
    lines.push(`# official ${format}`, ...(await officialClient(schema, baseUrl, format)));
  }
  return lines;
};
