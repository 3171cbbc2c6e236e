// Activities do whatever touches the world. They are retried until they succeed, so each must be safe to repeat.

export type Decision = 'approved' | 'rejected' | 'expired';

export async function recordDecision(reference: string, decision: Decision): Promise<void> {
  console.log(`Order ${reference}: ${decision}`);
}
