// The client of netfloor's JSON API. Its paths are relative, so that the page works under a proxy's path prefix.

const TIMEOUT_MS = 20_000;

// The service may need minutes to lay out a large network.
const LAYOUT_TIMEOUT_MS = 300_000;
const MAX_PAGE_SIZE = 10_000;

/** An error response from the service, with its HTTP status code. */
class ApiError extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** Fetches a route under api/v1 and returns its JSON. Throws an ApiError if the service refuses the request. */
export async function getJson(route, parameters = []) {
  // The base is built from the origin, because fetch refuses a URL that inherits the page's user and password.
  const url = new URL(`api/v1/${route}?${new URLSearchParams(parameters)}`, location.origin + location.pathname);
  const timeout = route === 'layout' ? LAYOUT_TIMEOUT_MS : TIMEOUT_MS;
  const response = await fetch(url, { signal: AbortSignal.timeout(timeout) });
  if (response.ok) {
    return response.json();
  }

  // An error from a proxy may not be JSON.
  const problem = await response.json().catch(() => ({}));
  throw new ApiError(problem.detail ?? `The service answered ${response.status}.`, response.status);
}

/** Fetches every page of a route. Lists are joined, and every other field has its value from the last page. */
export async function getAllPages(route) {
  const result = await getJson(route, { limit: MAX_PAGE_SIZE });
  while (result.next_offset !== null) {
    const page = await getJson(route, { limit: MAX_PAGE_SIZE, offset: result.next_offset });
    for (const [field, value] of Object.entries(page)) {
      result[field] = Array.isArray(value) ? result[field].concat(value) : value;
    }
  }
  return result;
}

/** Asks what the bounds would be if the given components failed, for the named pair or else for all pairs. */
export function getWhatIf(failedIds, pairName) {
  const parameters = failedIds.map(id => ['fail', id]);
  if (pairName) {
    parameters.push(['pair', pairName]);
  }
  return getJson('what-if', parameters);
}
