import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["*", "!sphinx_bst/", "!ipython_ext/", "!tests/", "tests/data/"] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      complexity: ["error", 20],
      eqeqeq: ["error", "smart"],
      "max-len": ["error", { code: 100, ignoreComments: true }],
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  { files: ["**/*.mjs"], languageOptions: { globals: globals.node } },
];
