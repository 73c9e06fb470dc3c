// As much of Nest as this folder imports. Nest is an optional peer, so the package is built without it.

declare module "@nestjs/common" {
  export class Logger {
    constructor(context?: string);
  }
}

declare module "@nestjs/core" {
  export class ModulesContainer {}
}
