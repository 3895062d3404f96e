import { defineConfig } from 'vitest/config'

// Installing from a git URL installs every build tool and builds, which takes minutes.
export default defineConfig({
  test: { include: ['test/package/*.test.ts'], testTimeout: 900_000, fileParallelism: false },
})
