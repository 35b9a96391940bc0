// gRPC's interop test service.
import { RpcError, sleep } from "understudy";

const payload = (size) => ({ body: new Uint8Array(size) });

function throwIfAsked({ responseStatus: status }) {
  if (status?.code) throw new RpcError(status.code, status.message);
}

async function* answer(request, call) {
  throwIfAsked(request);
  for (const { size, intervalUs, compressed } of request.responseParameters) {
    if (intervalUs) await sleep(intervalUs / 1000);
    call.compress(compressed?.value ? "gzip" : "identity");
    yield { payload: payload(size) };
  }
}

export default {
  async "TestService/EmptyCall"() {},

  async "TestService/UnaryCall"(request, call) {
    throwIfAsked(request);
    if (request.responseCompressed?.value) call.compress("gzip");
    return { payload: payload(request.responseSize) };
  },

  async "TestService/StreamingInputCall"(requests) {
    let aggregatedPayloadSize = 0;
    for await (const request of requests) aggregatedPayloadSize += request.payload?.body.length ?? 0;
    return { aggregatedPayloadSize };
  },

  async *"TestService/StreamingOutputCall"(request, call) {
    call.compress("gzip");
    yield* answer(request, call);
  },

  async *"TestService/FullDuplexCall"(requests, call) {
    for await (const request of requests) yield* answer(request, call);
  },
};

export async function intercept({ metadata, headers, trailers }, next) {
  headers["x-grpc-test-echo-initial"] = metadata["x-grpc-test-echo-initial"];
  trailers["x-grpc-test-echo-trailing-bin"] = metadata["x-grpc-test-echo-trailing-bin"];
  return next();
}
