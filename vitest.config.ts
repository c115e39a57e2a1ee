import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/{service,browser,package}/**"],
          // Tests assert work counters, not time: the timeout only has to catch a hang.
          testTimeout: 120_000,
        },
      },
      "test/service/vitest*.config.ts",
    ],
  },
});
