// ttypescript resolves plugins without regard to "exports".
module.exports = require("./dist/integrations/tsc/index.js");
