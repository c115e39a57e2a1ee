import { defineConfig } from "vitest/config";

// Tests assert work counters, not time: the timeouts only have to catch a hang.
const timeouts = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/{service,browser,package}/**"],
          ...timeouts,
        },
      },
      { test: { name: "workerd", include: ["test/service/*.test.ts"], ...timeouts } },
      { test: { name: "browser", include: ["test/browser/*.test.ts"], ...timeouts } },
      // These install from the registry.
      { test: { name: "package", include: ["test/package/*.test.ts"], testTimeout: 900_000, fileParallelism: false } },
    ],
  },
});
