// Tests that install real compilers and hosts, or start a browser. They are too slow for `npm test`.
export default { files: ["test/hosts/**/*.test.mjs"], concurrency: 2 };
