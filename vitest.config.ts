import { join } from "node:path";
import { defineConfig } from "vitest/config";

// Tests assert work counters, not time: the timeouts only have to catch a hang.
const timeouts = { testTimeout: 300_000, hookTimeout: 300_000, expect: { poll: { timeout: 100_000 } } };

const setupFiles = ["test/support/seeded-randomness.ts"];

/** These need no fresh module state, and sharing a worker halves their time: the engine is loaded and warmed once. */
const ENGINE_TESTS = "test/{language,functions,planner,properties,values}/**/*.test.ts";

/** Lets a test import `durable-gql/local` and `durable-gql/client` as an app does, with no build. */
const alias = {
  "cloudflare:workers": join(import.meta.dirname, "src/local/workers.ts"),
  "durable-gql/local": join(import.meta.dirname, "src/local/index.ts"),
  "durable-gql/client": join(import.meta.dirname, "src/client/index.ts"),
};

export default defineConfig({
  test: {
    // Code that runs only in workerd is tested there, where V8's coverage cannot be collected.
    coverage: {
      include: ["src/**/*.ts"],
      exclude: ["src/{console,edge,http,objects,service}/**"],
      reporter: ["text-summary", "html"],
    },
    // The language tests and the plans are read as data, so no import leads to them.
    watchTriggerPatterns: [
      { pattern: /\.gqltest$/, testsToRun: () => "test/language/language.test.ts" },
      { pattern: /\.plan$/, testsToRun: () => "test/planner/plans.test.ts" },
    ],
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/{service,browser,package}/**", ENGINE_TESTS],
          alias,
          setupFiles,
          ...timeouts,
        },
      },
      { test: { name: "engine", include: [ENGINE_TESTS], isolate: false, alias, setupFiles, ...timeouts } },
      { test: { name: "workerd", include: ["test/service/*.test.ts"], alias, ...timeouts } },
      { test: { name: "browser", include: ["test/browser/*.test.ts"], ...timeouts } },
      // These install from the registry.
      { test: { name: "package", include: ["test/package/*.test.ts"], testTimeout: 900_000, fileParallelism: false } },
    ],
  },
});
