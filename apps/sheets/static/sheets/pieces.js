// The sheet's state comes in pieces, each named by a digest. The server sends only those that the page lacks.

const held = new Map();

export const digestsHeld = () => [...held.keys()].join(" ");

/** The whole state, once an answer's pieces have taken the place of those that are gone. */
export function stateAfter({ pieces, gone, ...standing }) {
  for (const digest of gone) held.delete(digest);
  for (const [digest, piece] of Object.entries(pieces)) held.set(digest, piece);
  const state = { ...standing, cells: {}, results: {}, pictures: {} };
  for (const [key, entries] of held.values()) {
    state[key] = Array.isArray(entries) ? entries : Object.assign(state[key] ?? {}, entries);
  }
  return state;
}
