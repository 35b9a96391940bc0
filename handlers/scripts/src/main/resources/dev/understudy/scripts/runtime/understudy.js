// What `import ... from "understudy"` gives. understudy.d.ts declares the same.
export { hash, jwt } from "./crypto.js";
export { RpcError } from "./errors.js";
export { sleep } from "./timers.js";
export { Topic } from "./topic.js";
