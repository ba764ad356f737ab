// Requests to the service that served the page.

const PATIENCE_MS = 4000;

export const ask = (path, options = {}, patienceMs = PATIENCE_MS) => fetch(path, { signal: AbortSignal.timeout(patienceMs), ...options });

/** Fails with the service's own words if it refuses. */
export async function accepted(reply) {
  if (reply.ok) return reply;
  const { error } = await reply.json().catch(() => ({}));
  throw Object.assign(new Error(error ?? `The service answered ${reply.status}`), { status: reply.status });
}

export const askJson = async (...request) => (await accepted(await ask(...request))).json();

/** What to tell a person of a failed request. */
export const faultText = (error) => (error.status ? error.message[0].toUpperCase() + error.message.slice(1) : "The service does not answer");

/** The newest height map, with its frame and its edges in metres. */
export async function askHeights() {
  const reply = await accepted(await ask("api/heightmap.png"));
  const extent = reply.headers.get("pedway-extent").split(",").map(Number);
  return { frame: Number(reply.headers.get("pedway-frame")), image: await createImageBitmap(await reply.blob()), extent };
}

const LONGEST_PAUSE_MS = 5000;

/** Runs `task` for ever, one at a time, with `pauseMs` between. Each failure in a row lengthens the pause. */
export async function repeat(pauseMs, task, onFailure = () => {}) {
  for (let failures = 0; ; ) {
    failures = await task().then(() => 0, (error) => (onFailure(error), failures + 1));
    const waitMs = failures ? Math.max(pauseMs, Math.min(1000 * failures, LONGEST_PAUSE_MS)) : pauseMs;
    await new Promise((resume) => setTimeout(resume, waitMs));
  }
}
