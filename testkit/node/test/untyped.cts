// Only compiled, without any schema's declarations.
import { Understudy } from "@understudy/testkit";

export async function anyNameWillDo(server: Understudy): Promise<string> {
  await server.stub("Any/Thing", { when: { id: { $gt: 1 } }, reply: { any: [1n] } });
  await server.verifyInOrder([{ method: "Any/Thing", when: { id: 1 } }]);
  await server.publish("any", { id: 1 });
  return (await server.calls("Any/Thing"))[0].requests[0].any;
}
