import js from "@eslint/js";
import ts from "typescript-eslint";

export default ts.config(
  { ignores: ["dist", "server"] },
  js.configs.recommended,
  {
    files: ["src/**/*.ts"],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }] },
  },
  // The tests' own project checks their types, as only it has the packed kit.
  { files: ["test/**"], extends: [ts.configs.recommended], rules: { "no-undef": "off" } },
  { files: ["test/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
);
