import { randomUUID } from 'node:crypto';

export const echo = async (value) => value;
export const ticket = async () => randomUUID();
export const pack = async () => ({ boxes: 2 });
