import type * as z from "zod";
import { limitsOf } from "../objects/env.ts";
import { bodyText, parsedJson } from "./body.ts";
import type { AppContext } from "./context.ts";
import { idempotencyKey, validated } from "./schemas.ts";

export async function validatedBody<Schema extends z.ZodType>(c: AppContext, schema: Schema): Promise<z.infer<Schema>> {
  const limits = limitsOf(c.env);
  return validated(schema, parsedJson(await bodyText(c, limits), limits), "The body");
}

export function validatedQuery<Schema extends z.ZodType>(c: AppContext, schema: Schema): z.infer<Schema> {
  return validated(schema, c.req.query(), "The URL's query");
}

export function idempotencyKeyOf(c: AppContext): string | undefined {
  return validated(idempotencyKey, c.req.header("idempotency-key"), "Idempotency-Key");
}
