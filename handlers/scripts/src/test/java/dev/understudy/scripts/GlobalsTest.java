package dev.understudy.scripts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Command;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.util.Base64;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GlobalsTest {
  @AutoClose private static final Lab LAB = new Lab().evaluating();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          const o = []; setTimeout(() => o.push(3), 5); setTimeout((n) => o.push(n), 0, 2); queueMicrotask(() => o.push(1)); clearTimeout(setTimeout(() => o.push(0))); await sleep(10); return o | [1,2,3]
          let n = 0; await new Promise((go) => { const id = setInterval(() => ++n === 3 && go(clearInterval(id)), 1); }); await sleep(10); return n | 3
          const t = performance.now(); await sleep("20ms"); return performance.now() - t >= 19 | true
          sleep("soon") | Error: "soon" is not a length of time; write it as 150ms, 2s or 1h30m
          sleep("1h", { signal: AbortSignal.timeout(1) }) | TimeoutError: the operation timed out
          const c = new AbortController(), s = AbortSignal.any([c.signal, call.signal]); c.abort("why"); return s.reason | why
          /^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$/.test(crypto.randomUUID()) | true
          new Set([crypto.randomUUID(), crypto.randomUUID()]).size | 2
          crypto.getRandomValues(new Uint8Array(32)).some(Boolean) | true
          [...new TextEncoder().encode("é")] | [195,169]
          new TextDecoder().decode(Uint8Array.of(195, 169)) | é
          [btoa("hi"), atob("aGk=")] | ['aGk=','hi']
          structuredClone({ a: [new Date(0)] }).a[0].getTime() | 0
          hash("sha256", "abc") | ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad
          hash("md5", Uint8Array.of(97, 98, 99), "base64") | kAFQmDzST7DWlj99KOF/cg==
          hash.hmac("sha256", "Jefe", "what do ya want for nothing?") | 5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843
          hash("crc", "") | Error: no such hash algorithm; use one of md5, sha1, sha256, sha384, sha512
          const [a, b] = await Promise.all([hash.password("pw"), hash.password("pw")]); return [a === b, await hash.verify("pw", a), await hash.verify("no", a), await hash.verify("pw", "pw")] | [false,true,false,false]
          const { sub, exp, iat } = jwt.verify(jwt.sign({ sub: "a" }, "k", { expiresIn: "1h" }), "k"); return [sub, exp - iat] | ['a',3600]
          jwt.verify(jwt.sign({}, "k"), "other") | UNAUTHENTICATED: the token has a bad signature
          jwt.verify(jwt.sign({}, "k", { expiresIn: -1 }), "k") | UNAUTHENTICATED: the token has expired
          jwt.verify(jwt.sign({ nbf: 9e9 }, "k"), "k") | UNAUTHENTICATED: the token is not valid yet
          jwt.verify(jwt.sign({ iss: "a" }, "k"), "k", { issuer: "b" }) | UNAUTHENTICATED: the token has the wrong issuer
          jwt.verify(jwt.sign({ aud: ["a"] }, "k"), "k", { audience: "b" }) | UNAUTHENTICATED: the token has the wrong audience
          jwt.verify("eyJhbGciOiJub25lIn0.e30.", "k") | UNAUTHENTICATED: the token has a bad signature
          jwt.verify("a.b", "k") | UNAUTHENTICATED: the token is malformed
          jwt.verify(undefined, "k") | UNAUTHENTICATED: the token is missing
          const ids = []; try { while (true) ids.push(setTimeout(() => {}, 1e6)); } catch (e) { ids.forEach(clearTimeout); return e.message } | scripts are at the limit of 100000 pending timers
          """)
  void behaveAsDocumented(String code, String result) {
    assertThat(LAB.evaluate(code)).isEqualTo(result);
  }

  @Test
  void theConsoleShowsValuesAndFillsPlaceholders() {
    LAB.evaluate(
        "const a = { n: 1n, list: ['x'] }; a.self = a; console.log(a); return console.error('%s is %d', 'it', '5', null)");

    assertThat(LAB.log)
        .containsExactly("{ n: 1n, list: [ \"x\" ], self: [Circular] }", "it is 5 null");
  }

  @Test
  void tooManyPasswordsAtOnceAreRefused() throws IOException {
    try (Lab own = new Lab().evaluating()) {
      assertThat(
              own.evaluate("Promise.all(Array.from({ length: 1500 }, () => hash.password('pw')))"))
          .isEqualTo(
              "RESOURCE_EXHAUSTED: scripts are at the limit of 1000 passwords waiting to be hashed");
    }
  }

  /** Node's own crypto is the witness. */
  @ParameterizedTest
  @CsvSource({"RSA, RS256", "EC, ES256"})
  void tokensSignedWithAPrivateKeyVerifyElsewhere(String kind, String algorithm)
      throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance(kind);
    generator.initialize(kind.equals("RSA") ? 2048 : 256);
    KeyPair keys = generator.generateKeyPair();
    String publicKey = pem("PUBLIC", keys.getPublic().getEncoded());

    String token =
        LAB.evaluate(
            "jwt.sign({ sub: 'a' }, `" + pem("PRIVATE", keys.getPrivate().getEncoded()) + "`)");

    assertThat(LAB.evaluate("jwt.verify('" + token + "', `" + publicKey + "`).sub")).isEqualTo("a");
    assertThat(LAB.evaluate("jwt.verify(jwt.sign({}, 'k'), `" + publicKey + "`)"))
        .endsWith("bad signature");
    String check =
        """
        const [key, token] = process.argv.slice(1), [head, body, mark] = token.split(".");
        const good = require("crypto").verify("sha256", Buffer.from(`${head}.${body}`), { key, dsaEncoding: "ieee-p1363" }, Buffer.from(mark, "base64url"));
        console.log(JSON.parse(Buffer.from(head, "base64url")).alg, good);
        """;
    assertThat(
            Command.run(LAB.folder, Tools.program("node"), "-e", check, "--", publicKey, token)
                .successfulOutput())
        .isEqualTo(algorithm + " true\n");
  }

  private static String pem(String kind, byte[] der) {
    return "-----BEGIN %1$s KEY-----\n%2$s\n-----END %1$s KEY-----\n"
        .formatted(kind, Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der));
  }

  @Test
  void noOptionOfATokenIsPassedOver() {
    String options = "{issuer: 'i', audience: 'a', subject: 's'}";
    String critical =
        """
        const part = (value) => new TextEncoder().encode(JSON.stringify(value)).toBase64({ alphabet: "base64url", omitPadding: true });
        const signed = `${part({ alg: "HS256", crit: ["x"], x: 1 })}.${part({})}`;
        return jwt.verify(`${signed}.${hash.hmac("sha256", "k", signed, "base64url")}`, "k");
        """;

    assertThat(
            LAB.evaluate(
                "jwt.verify(jwt.sign({}, 'k', %s), 'k', %s).sub".formatted(options, options)))
        .isEqualTo("s");
    assertThat(LAB.evaluate("jwt.verify(jwt.sign({sub: 'b'}, 'k'), 'k', {subject: 'a'})"))
        .isEqualTo("UNAUTHENTICATED: the token has the wrong subject");
    assertThat(LAB.evaluate("jwt.sign({}, 'k', {notBefore: 1})"))
        .startsWith("TypeError: jwt.sign has no option \"notBefore\"");
    assertThat(LAB.evaluate("jwt.verify('', 'k', {maxAge: 1})"))
        .startsWith("TypeError: jwt.verify has no option \"maxAge\"");
    assertThat(LAB.evaluate(critical))
        .isEqualTo("UNAUTHENTICATED: the token needs an extension that is not known");
  }
}
