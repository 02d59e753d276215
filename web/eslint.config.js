import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["vendor"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "prefer-const": "error" } },
  { files: ["page/**"], languageOptions: { globals: { ...globals.browser, L: "readonly" } } },
  { files: ["test/**"], languageOptions: { globals: globals.node } },
];
