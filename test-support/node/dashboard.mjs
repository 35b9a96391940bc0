// Walks the dashboard as a user would, for DashboardTest, and prints the name of each step passed.
// Arguments: the HTTP port, the admin token, and a file to create when the server is to restart.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { withPage } from "./browser.mjs";

const [port, token, restartCue] = process.argv.slice(2);
const origin = `http://127.0.0.1:${port}`;
const BIG = "9007199254740993";
const AWKWARD = "<img src=x onerror=alert(1)> ${1 + 1}";
const SECRET = "Bearer hunter2hunter2";

async function call(method, request, headers = {}) {
  const options = { method: "POST", body: JSON.stringify(request), headers };
  return (await fetch(`${origin}/shop.Orders/${method}`, options)).json();
}

await withPage(async (page) => {
  page.setDefaultTimeout(60_000);
  const trouble = [];
  page.on("request", (request) => request.url().startsWith(origin) || trouble.push(request.url()));
  page.on(
    "console",
    (message) => /Security Policy|Trusted/.test(message.text()) && trouble.push(message.text()),
  );

  const detail = page.getByRole("region", { name: "Details" });
  const rows = page.getByRole("listbox").getByRole("option");
  const editor = detail.getByRole("textbox", { name: /as YAML|as JSON|to push/ });
  const press = (name) => page.getByRole("button", { name, exact: true }).click();
  const follow = (name) => page.getByRole("link", { name, exact: true }).click();
  const see = (text, within = detail) => within.getByText(text).first().waitFor();
  const holdsSecret = async () => (await page.content()).includes("hunter2");

  const steps = {
    async "signs in"() {
      await page.goto(`${origin}/__admin`);
      await page.getByLabel("Admin token").fill("wrong");
      await press("Sign in");
      await see("The server refused that token.", page);
      await page.getByLabel("Admin token").fill(token);
      await press("Sign in");
      await see("Waiting for calls", page);
    },

    async "explains a miss"() {
      await call(
        "Get",
        { id: BIG, customer: AWKWARD },
        { authorization: SECRET, cookie: "c=hunter2" },
      );
      await rows.filter({ hasText: "NO MATCH" }).click();
      await see("The nearest stub is more.yaml:2, with 2 differences.");
      const difference = detail.getByRole("row").filter({ hasText: BIG });
      assert.deepEqual(await difference.locator("th, td").allTextContents(), ["id", "7", BIG]);
      await see(AWKWARD);
      assert.equal(await page.locator("main img").count(), 0);
      assert.equal(await holdsSecret(), false);
      await press("Show authorization");
      await see(SECRET);
      await press("Hide authorization");
    },

    async "makes a stub that matches"() {
      await press("Make a stub from this call");
      const draft = await editor.inputValue();
      assert.ok(draft.includes(BIG) && !draft.includes("hunter2"), draft);
      await editor.fill(draft.replace('note: ""', "ntoe: found"));
      await press("Add stub");
      await see('no field "ntoe" in Order; did you mean "note"?');
      assert.match(await detail.locator(".faulty").textContent(), /ntoe: found/);
      await editor.fill(draft.replace('note: ""', "note: found"));
      await press("Add stub");
      await press("Send the call again");
      await see('"note": "found"');
      await rows.first().filter({ hasText: "OK" }).waitFor();
      assert.equal((await call("Get", { id: BIG, customer: AWKWARD })).note, "found");
      assert.equal(
        (await call("Get", { id: "9007199254740992", customer: AWKWARD })).code,
        "unimplemented",
      );
    },

    async "edits and deletes stubs"() {
      await detail.getByRole("link", { name: /^stub-/ }).click();
      await editor.fill(`Get: {when: {id: ${BIG}}, reply: {note: edited}}`);
      await press("Save");
      await see(`when {"id": ${BIG}}`, rows);
      assert.equal((await call("Get", { id: BIG })).note, "edited");
      await press("Delete");
      await see("0 added at run time", page);
      assert.equal((await call("Get", { id: BIG })).code, "unimplemented");
      await press("Undo");
      await see("1 added at run time", page);
      assert.equal((await call("Get", { id: BIG })).note, "edited");

      await rows.filter({ hasText: "filed" }).click();
      await follow("Override with a copy");
      await editor.fill((await editor.inputValue()).replace("note: filed", "note: copied"));
      await press("Add stub");
      await see("2 added at run time", page);
      assert.equal((await call("Cancel", {})).note, "copied");

      await press("New stub");
      await detail.getByLabel("Scope").fill("mine");
      await press("Add stub");
      await see("3 added at run time", page);
      assert.equal((await call("Get", {}, { "x-understudy-scope": "mine" })).code, undefined);
    },

    async "tries a method"() {
      await follow("Services");
      await rows.filter({ hasText: "Get" }).click();
      await see("Finds one.");
      await see("Which one.");
      assert.deepEqual(JSON.parse(await editor.inputValue()), { id: "0", customer: "" });
      await editor.fill('{\n"di": 7}');
      await press("Send");
      await see("Line 2");
      await editor.fill(`{"id": ${BIG}}`);
      await press("Send");
      await see('"note": "edited"');
      await editor.fill('{"id": 7}');
      await press("Add metadata");
      await detail.getByLabel("Metadata name").fill("authorization");
      await detail.getByLabel("Metadata value").fill("Bearer expected");
      await press("Send");
      await see('"note": "seven"');
    },

    async "pushes into a held stream"() {
      await rows.filter({ hasText: "Watch" }).click();
      await see("server stream");
      await press("Send");
      await see('"note": "first"');
      await follow("Calls");
      await rows.filter({ hasText: "OPEN" }).click();
      await editor.fill('{"id": "seven"}');
      await press("Push");
      await see("Line 1");
      await editor.fill(`{"id": ${BIG}}`);
      await press("Push");
      await see(`{"id": "${BIG}"}`);
      await detail.getByLabel("Status", { exact: true }).selectOption("ABORTED");
      await detail.getByLabel("Status message").fill("curtain");
      await press("End stream");
      await see("curtain");
      await follow("Services");
      await see("2 replies in");
      await see("ABORTED");
    },

    async "works by keyboard"() {
      const keys = async (...names) => {
        for (const name of names) await page.keyboard.press(name);
      };
      await keys("1", "/");
      await page.keyboard.type("cancel");
      await keys("ArrowDown", "ArrowDown");
      await see('"note": "copied"');
      await keys("Enter", "Tab", "Tab", "Enter");
      await editor.waitFor();
      await keys("Control+Enter");
      await see("Added stub-");
      await keys("Escape", "/", "Control+a", "Delete", "Escape", "?");
      await see("Move in the list", page);
      await keys("Escape");
    },

    async "keeps up with a flood"() {
      await page.getByRole("radio", { name: "All" }).focus();
      await page.mouse.move(900, 10);
      const client = async () => {
        for (let i = 0; i < 150; i++) await call("Cancel", { id: i });
      };
      await Promise.all(Array.from({ length: 8 }, client));
      await see("newest 1,000 calls", page);
      assert.ok((await rows.count()) < 40);
      // The first miss has left the page, but not the journal.
      await page.getByRole("radio", { name: "Unmatched" }).check();
      await see("3 calls", page.locator("footer"));
      await page.getByRole("radio", { name: "All" }).check();
    },

    async "reaches a held stream that the journal has dropped"() {
      const stream = await fetch(`${origin}/shop.Orders/Watch`, { method: "POST", body: "{}" });
      await press("Clear the journal");
      await press("Clear");
      await see(/^1 call$/, page);
      await rows.filter({ hasText: "OPEN" }).click();
      await see("This call is no longer in the journal.");
      await editor.fill('{"note": "late"}');
      await press("Push");
      await detail.locator("[aria-busy]").waitFor({ state: "detached" });
      await press("End stream");
      assert.equal(await stream.text(), '{"note":"first"}\n{"note":"late"}\n');
      await detail.getByText("OK", { exact: true }).and(page.locator(".badge")).waitFor();
      await call("Get", { id: "9007199254740992", customer: AWKWARD });
      await see("NO MATCH", rows);
    },

    async "fits a narrow window"() {
      await page.setViewportSize({ width: 360, height: 640 });
      await follow("All calls");
      await rows.first().click();
      await see("Request metadata");
      assert.equal(await rows.count(), 0);
      const overflow = (element) => element.scrollWidth - element.clientWidth;
      assert.equal(await page.locator("html").evaluate(overflow), 0);
      assert.equal(await detail.evaluate(overflow), 0);
      await page.setViewportSize({ width: 1280, height: 720 });
    },

    async "recovers from a restart"() {
      writeFileSync(restartCue, "");
      await see("Not connected", page);
      await see("Waiting for calls", page);
      await see("This call is no longer in the journal.");
      await call("Cancel", { customer: "encore" });
      await rows.filter({ hasText: "encore" }).click();
      await see('"customer": "encore"');
    },
  };

  for (const [name, step] of Object.entries(steps)) {
    await step().catch(async (error) => {
      console.error(await page.locator("body").innerText());
      throw error;
    });
    console.log(name);
  }
  assert.deepEqual(trouble, []);
});
