import { defineAnnotation } from "aspect-weaver";

export const Role = defineAnnotation({ name: "guest" });

export class SoldOut extends Error {}

export interface Service {
  readonly label: string;
}

export abstract class Base implements Service {
  readonly label = "shop";
}
