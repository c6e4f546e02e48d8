// On every other page: a new login replaces the roadside page and the layers that this phone keeps.

import { handOver, keep, lacksPage } from "./keeping.js";

const { user, pageUrl, dayUrl } = document.getElementById("roadside-login").dataset;

async function replacePage() {
  await handOver(user, pageUrl);
  if (!dayUrl || !(await lacksPage(user, pageUrl))) return;
  const [{ Store }, day] = await Promise.all([import("./store.js"), fetch(dayUrl).then((answer) => answer.json())]);
  if (String(day.user) !== user) return;
  new Store(user).renew(day.layers);
  await keep(user, pageUrl);
}

// A page from the browser's history may be of an earlier login. After a failure, the next page tries again.
if (performance.getEntriesByType("navigation")[0]?.type !== "back_forward") replacePage().catch(() => {});
