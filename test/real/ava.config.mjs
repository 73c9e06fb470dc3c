export default { files: ["test/real/*.test.mjs"], serial: true };
