// Headless Chromium for tests. The Java class Browser runs the scripts that import this.
import { chromium } from "playwright-core";

/**
 * Gives a fresh Playwright page to `use`, and closes the browser afterwards. An uncaught error in
 * the page fails the script. Only localhost and names under .test resolve, both to 127.0.0.1.
 *
 * @param options for Playwright's browser context, such as `colorScheme` or `viewport`
 */
export async function withPage(use, options = {}) {
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM,
    args: [
      "--host-resolver-rules=MAP *.test 127.0.0.1, MAP localhost 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
  try {
    const page = await browser.newPage(options);
    const errors = [];
    page.on("pageerror", (error) => errors.push(error));
    page.on("console", (message) => console.error(`page: ${message.text()}`));
    const result = await use(page);
    if (errors.length > 0) throw new AggregateError(errors, "the page threw");
    return result;
  } finally {
    await browser.close();
  }
}
