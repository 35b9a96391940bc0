// Calls from a page of another origin in Chromium, with connect-web and the official grpc-web client.
// Usage: node web-clients.mjs BASE_URL DESCRIPTOR_SET
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { build } from "esbuild";
import { withPage } from "./browser.mjs";

const [baseUrl, descriptorSet] = process.argv.slice(2);
const bundle = await build({ entryPoints: ["web-page.mjs"], bundle: true, write: false });
const site = createServer((request, response) => {
  response.setHeader("content-type", "text/html; charset=utf-8").end("<title>Client</title>");
});
await once(site.listen(0, "127.0.0.1"), "listening");

try {
  await withPage(async (page) => {
    await page.goto(`http://localhost:${site.address().port}/`);
    await page.addScriptTag({ content: bundle.outputFiles[0].text });
    const input = [baseUrl, [...readFileSync(descriptorSet)]];
    console.log((await page.evaluate((input) => callAll(...input), input)).join("\n"));

    console.log("# origins");
    for (const host of ["app.allowed.test", "other.test"]) {
      await page.goto(`http://${host}:${site.address().port}/`);
      const call = (url) =>
        fetch(url, { method: "POST", headers: { "content-type": "application/json" }, body: "{}" })
          .then((response) => response.status)
          .catch(() => "blocked");
      console.log(`${host}: ${await page.evaluate(call, `${baseUrl}/web.Echo/One`)}`);
    }
  });
} finally {
  site.close();
}
