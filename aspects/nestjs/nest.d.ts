// As much of Nest as this folder imports. Nest is an optional peer, so the package is built without it.

declare module "@nestjs/common" {
  export class Logger {
    constructor(context?: string);
  }

  export class HttpException extends Error {
    constructor(response: object, status: number);
  }
}

declare module "@nestjs/core" {
  export class ModulesContainer {}

  export class ApplicationConfig {
    getGlobalFilters(): object[];
  }

  export class HttpAdapterHost {
    readonly httpAdapter: { reply(response: object, body: string, status: number): unknown };
  }

  export class BaseExceptionFilter {
    constructor(adapter: object);
    catch(error: unknown, host: object): void;
    isHttpError(error: unknown): error is { statusCode: number; message: string };
    getHttpErrorMessage?(error: unknown): string;
  }
}
