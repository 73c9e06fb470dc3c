// Tests that start database servers. To run one library: npm run test:databases -- --match "knex on *"
export default { files: ["test/databases/*.test.mjs"], concurrency: 1, workerThreads: false, timeout: "5m" };
