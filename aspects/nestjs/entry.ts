// The entry `aspect-weaver/nestjs`, for `require`.
import * as common from "@nestjs/common";
import * as core from "@nestjs/core";
import { type AspectsModuleClass, defineAspectsModule } from "./module.js";

export type { AspectsModuleAsyncOptions, AspectsModuleOptions } from "./module.js";

export const AspectsModule: AspectsModuleClass = defineAspectsModule({ ...common, ...core });
