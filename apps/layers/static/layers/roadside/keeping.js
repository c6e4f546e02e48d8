// The copy of the roadside page that opens without a signal. It is of one person: the last who logged in on this phone.

const CACHE = "roadside";
const HOLDER = "labdat:roadside-holder";

/** The id of whoever logged in last, or null if the browser cannot say. */
export function holder() {
  try {
    return localStorage.getItem(HOLDER);
  } catch {
    return null;
  }
}

/** Give the phone to `user`, and drop anyone else's page. What others left unsent stays for their next login. */
export async function handOver(user, pageUrl) {
  try {
    localStorage.setItem(HOLDER, user);
  } catch {
    // Without storage, an open page still learns of the new login from the server.
  }
  if (!(await window.caches?.has(CACHE))) return;
  const cache = await caches.open(CACHE);
  const pages = await cache.keys(pageUrl, { ignoreSearch: true });
  await Promise.all(pages.filter(({ url }) => !url.endsWith(`?user=${user}`)).map((page) => cache.delete(page)));
}

/** Whether this phone is used at the roadside, and has no page for `user`. */
export async function lacksPage(user, pageUrl) {
  return (await window.caches?.has(CACHE)) && !(await caches.match(`${pageUrl}?user=${user}`, { cacheName: CACHE }));
}

/** Keep the page of `user` and `files`, for the worker to give out. Gives whether they were kept. */
export async function keep(user, pageUrl, files = []) {
  const answers = await Promise.all([`${pageUrl}?user=${user}`, ...files].map(async (url) => [url, await fetch(url)]));
  if (answers.some(([_url, answer]) => !answer.ok || answer.redirected)) return false;
  const cache = await caches.open(CACHE);
  await Promise.all(answers.map(([url, answer]) => cache.put(url, answer)));
  await handOver(holder() ?? user, pageUrl); // someone may have logged in meanwhile
  return true;
}
