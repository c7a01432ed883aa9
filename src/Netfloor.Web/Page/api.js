// Paths are relative, so that the page works under a proxy's prefix.

export async function get(route, parameters = []) {
  // Resolved against the origin, since fetch refuses a URL that has inherited a user and password.
  const url = new URL(`api/v1/${route}?${new URLSearchParams(parameters)}`, location.origin + location.pathname);
  const response = await fetch(url, { signal: AbortSignal.timeout(route === 'layout' ? 300000 : 20000) });
  if (response.ok) return response.json();
  const problem = await response.json().catch(() => ({}));
  throw Object.assign(new Error(problem.detail ?? `The service answered ${response.status}.`), { status: response.status });
}

/** Every page of a route, with its lists joined. */
export async function getAll(route) {
  const all = await get(route, { limit: 10000 });
  while (all.next_offset !== null) {
    for (const [key, value] of Object.entries(await get(route, { limit: 10000, offset: all.next_offset }))) {
      all[key] = Array.isArray(value) ? all[key].concat(value) : value;
    }
  }
  return all;
}

export const whatIf = (failed, pair) => get('what-if', [...failed.map(id => ['fail', id]), ...pair ? [['pair', pair]] : []]);
