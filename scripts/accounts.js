// Hashed passwords, JWTs, and an interceptor that guards a method.
import { hash, jwt, RpcError } from "understudy";

const SECRET = "for examples only";

/** @param {string} email */
const tokensFor = (email) => ({
  accessToken: jwt.sign({ sub: email, aud: "access" }, SECRET, { expiresIn: "15m" }),
  refreshToken: jwt.sign({ sub: email, aud: "refresh" }, SECRET, { expiresIn: "24h" }),
});

/** @type {import("understudy").Interceptor} */
export const intercept = async (call, next) => {
  const token = String(call.metadata.authorization ?? "").replace(/^Bearer /, "");
  const { sub } = jwt.verify(token, SECRET, { audience: "access" });
  call.locals.user = await call.state.get(`user/${sub}`);
  if (!call.locals.user) throw new RpcError("UNAUTHENTICATED", `${sub} has no account`);
  return next();
};
intercept.only = ["Accounts/Me"];

/** @type {import("understudy").Handlers} */
export default {
  async "Accounts/SignUp"({ email, password }, { state }) {
    if (!email || !password) throw new RpcError("INVALID_ARGUMENT", "give an email and a password");
    const user = { id: crypto.randomUUID(), email, passwordHash: await hash.password(password) };
    await state.update(`user/${email}`, (existing) => {
      if (existing) throw new RpcError("ALREADY_EXISTS", `${email} has an account`);
      return user;
    });
    return tokensFor(email);
  },

  async "Accounts/SignIn"({ email, password }, { state }) {
    const user = await state.get(`user/${email}`);
    if (!user || !(await hash.verify(password, user.passwordHash))) {
      throw new RpcError("UNAUTHENTICATED", "wrong email or password");
    }
    return tokensFor(email);
  },

  async "Accounts/Refresh"({ refreshToken }) {
    return tokensFor(jwt.verify(refreshToken, SECRET, { audience: "refresh" }).sub);
  },

  async "Accounts/Me"(request, { locals: { user } }) {
    return { id: user.id, email: user.email };
  },
};
