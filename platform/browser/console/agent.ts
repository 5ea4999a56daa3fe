import type { ActionRequest, Snapshot } from '../../console/snapshot.ts';

const STATE_TIMEOUT_MS = 5000;
const headers = { authorization: `Bearer ${new URLSearchParams(location.search).get('token')}` };

/** The agent answered, but not with what was asked for. */
export class Refusal extends Error {}

async function ask<Answer>(path: string, options: RequestInit): Promise<Answer> {
  const response = await fetch(path, { ...options, headers });
  if (!response.ok) throw new Refusal((await response.text()).trim());
  return (await response.json()) as Answer;
}

export function fetchSnapshot(book: string): Promise<Snapshot> {
  return ask(`state?book=${encodeURIComponent(book)}`, { signal: AbortSignal.timeout(STATE_TIMEOUT_MS) });
}

/** It is sent once, and never again after a failure. */
export function post(request: ActionRequest): Promise<{ ok: boolean; text: string }> {
  return ask<{ ok: boolean; text: string }>('action', { method: 'POST', body: JSON.stringify(request) }).catch(
    (error: unknown) => ({
      ok: false,
      text:
        error instanceof Refusal ? error.message : 'The agent did not answer, so this may or may not have been done.',
    }),
  );
}
