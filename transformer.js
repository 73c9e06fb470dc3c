// ttypescript resolves plugins without regard to "exports".
module.exports = require("./dist/transformer/index.js");
