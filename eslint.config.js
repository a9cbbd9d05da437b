import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target", ".fuzz"] },
  js.configs.recommended,
  { files: ["views/page/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["cli/tests/browser/*.js"], languageOptions: { globals: globals.node } },
];
