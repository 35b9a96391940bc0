import { RpcError } from "./errors.js";
import { host } from "./host.js";
import { flatten } from "./values.js";

const BASE64URL = { alphabet: "base64url", omitPadding: true };

function bytesOf(data, what) {
  if (typeof data === "string") return new TextEncoder().encode(data);
  if (data instanceof Uint8Array) return data;
  throw new TypeError(`${what} must be a string or a Uint8Array, not ${typeof data}`);
}

const forHost = (data, what) => flatten(bytesOf(data, what));

function encode(bytes, encoding) {
  if (encoding === "hex") return bytes.toHex();
  if (encoding === "base64") return bytes.toBase64();
  if (encoding === "base64url") return bytes.toBase64(BASE64URL);
  if (encoding === "bytes") return bytes;
  throw new TypeError(`no encoding "${encoding}"; use hex, base64, base64url or bytes`);
}

export function hash(algorithm, data, encoding = "hex") {
  if (data === undefined) throw new TypeError('hash needs an algorithm and data, as in hash("sha256", text)');
  return encode(host.digest(String(algorithm), forHost(data, "the data")), encoding);
}

hash.hmac = (algorithm, key, data, encoding = "hex") =>
  encode(host.hmac(String(algorithm), forHost(key, "the key"), forHost(data, "the data")), encoding);

hash.password = async (password) => host.hashPassword(String(password));

hash.verify = async (password, stored) => host.verifyPassword(String(password), String(stored));

const now = () => Math.floor(Date.now() / 1000);
const seconds = (length) => (typeof length === "string" ? Math.round(host.milliseconds(length) / 1000) : length);
const encodePart = (object) => new TextEncoder().encode(JSON.stringify(object)).toBase64(BASE64URL);
const refuse = (why) => new RpcError("UNAUTHENTICATED", `the token ${why}`);

function decodePart(text) {
  const value = JSON.parse(new TextDecoder().decode(Uint8Array.fromBase64(text, BASE64URL)));
  if (typeof value !== "object" || value === null || Array.isArray(value)) throw new TypeError("not an object");
  return value;
}

function parse(token) {
  try {
    const [, signed, header, claims, signature] = /^(([\w-]+)\.([\w-]+))\.([\w-]*)$/.exec(token);
    return {
      signed,
      header: decodePart(header),
      claims: decodePart(claims),
      signature: Uint8Array.fromBase64(signature, { alphabet: "base64url" }),
    };
  } catch {
    throw refuse(token ? "is malformed" : "is missing");
  }
}

/** An option that was passed over would be a check that is not made. */
function known(what, options, names) {
  const other = Object.keys(options).find((name) => !names.includes(name) && options[name] !== undefined);
  if (other) throw new TypeError(`${what} has no option "${other}"; use ${names.join(", ")}`);
  return options;
}

const CLAIMS = { issuer: "iss", audience: "aud", subject: "sub" };

export const jwt = {
  sign(claims, key, options = {}) {
    const { algorithm, expiresIn, keyId } = known("jwt.sign", options, ["algorithm", "expiresIn", "keyId", ...Object.keys(CLAIMS)]);
    const secret = forHost(key, "the key");
    const alg = algorithm ?? host.defaultAlgorithm(secret);
    const payload = { iat: now(), ...claims };
    for (const [option, claim] of Object.entries(CLAIMS)) {
      if (options[option] !== undefined) payload[claim] = options[option];
    }
    if (expiresIn !== undefined) payload.exp = payload.iat + seconds(expiresIn);
    const signed = `${encodePart({ alg, typ: "JWT", kid: keyId })}.${encodePart(payload)}`;
    return `${signed}.${host.sign(String(alg), secret, signed).toBase64(BASE64URL)}`;
  },

  verify(token, key, options = {}) {
    const { issuer, audience, subject } = known("jwt.verify", options, Object.keys(CLAIMS));
    const secret = forHost(key, "the key");
    const { signed, header, claims, signature } = parse(token);
    if (!host.verify(String(header.alg), secret, signed, flatten(signature))) throw refuse("has a bad signature");
    if (header.crit !== undefined) throw refuse("needs an extension that is not known");
    if (claims.exp !== undefined && !(now() < claims.exp)) throw refuse("has expired");
    if (claims.nbf !== undefined && !(now() >= claims.nbf)) throw refuse("is not valid yet");
    if (issuer !== undefined && claims.iss !== issuer) throw refuse("has the wrong issuer");
    if (audience !== undefined && ![claims.aud].flat().includes(audience)) throw refuse("has the wrong audience");
    if (subject !== undefined && claims.sub !== subject) throw refuse("has the wrong subject");
    return claims;
  },
};

export function btoa(text) {
  const codes = Array.from(String(text), (character) => character.codePointAt(0));
  if (codes.some((code) => code > 255)) throw new TypeError("btoa takes Latin-1 text; encode other text first");
  return Uint8Array.from(codes).toBase64();
}

export function atob(text) {
  return Array.from(Uint8Array.fromBase64(String(text)), (code) => String.fromCharCode(code)).join("");
}
