// Without a signal, the roadside page and its files come from the copy that the page itself put in the cache.

const PATIENCE_MS = 4000;

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

async function answer(request) {
  const kept = await caches.match(request, { cacheName: "roadside", ignoreSearch: true, ignoreVary: true });
  const fresh = fetch(request);
  if (!kept) return fresh;
  // A weak signal is worse than none, since the request hangs.
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, kept));
  return Promise.race([fresh.then((response) => (response.status >= 500 ? kept : response), () => kept), late]);
}

self.addEventListener("fetch", (event) => {
  const { method, destination } = event.request;
  if (method === "GET" && destination) event.respondWith(answer(event.request));
});
