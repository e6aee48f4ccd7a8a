import { defineConfig } from "vitest/config";

// Generous, because these limits only catch hangs: no test measures time.
const limits = { testTimeout: 120_000, hookTimeout: 600_000 };

export default defineConfig({
  test: {
    projects: [
      { test: { name: "unit", include: ["test/**/*.test.ts"], exclude: ["test/system/**"], ...limits } },
      { test: { name: "system", include: ["test/system/**/*.test.ts"], ...limits } },
    ],
  },
});
