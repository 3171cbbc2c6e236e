import { z } from 'zod';
import { jsonInput } from '../database/index.js';

const MAX_TITLE_LENGTH = 2000;

/** Words for a person: one string, or one for each language. */
export const textSchema = z.union([z.string(), z.object({ en: z.string() }).catchall(z.string())]);

export const workTitleInput = jsonInput
  .refine(
    (title) => textSchema.safeParse(title).success && JSON.stringify(title).length <= MAX_TITLE_LENGTH,
    `must be a text, or one for each language with "en" among them, of at most ${MAX_TITLE_LENGTH} characters`,
  )
  .describe('A text, or one for each language: `{ en, de }`.');
