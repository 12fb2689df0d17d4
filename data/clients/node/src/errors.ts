/** A refusal. Go by `code`, which never changes. */
export class JocosoError extends Error {
  override name = 'JocosoError';

  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    /** Seconds to wait, after a 429 or a 503. */
    readonly retryAfter?: number,
  ) {
    super(message);
  }
}

/** Events were missed. Take a new cursor, and then read every user again. */
export class CursorExpired extends JocosoError {
  override name = 'CursorExpired';
}

/** The session has ended. Show the login screen. */
export class SignedOut extends JocosoError {
  override name = 'SignedOut';
}

/** The error in the body of an answer, which a proxy may have written in Jocoso's place. */
export function errorOf(status: number, body: string, retryAfter?: string | null): JocosoError {
  const { code, message } = parsed(body);
  if (typeof code !== 'string') return new JocosoError(status, 'unexpected_answer', `The answer was a ${status}.`);
  const Kind = code === 'cursor_expired' ? CursorExpired : JocosoError;
  return new Kind(status, code, [message].flat().join(' '), Number(retryAfter) || undefined);
}

export async function errorIn(answer: Response): Promise<JocosoError> {
  return errorOf(answer.status, await answer.text(), answer.headers.get('Retry-After'));
}

function parsed(body: string): { code?: unknown; message?: unknown } {
  try {
    return JSON.parse(body) ?? {};
  } catch {
    return {};
  }
}
