// The graphs that this tab has stored. After a reload, only their files' names are known.

const uploads = new Map();

export function rememberUpload(id, reading) {
  uploads.set(id, reading);
  try {
    sessionStorage.setItem(`mlclique-graph-${id}`, reading.name);
  } catch {
    // The browser blocks storage: the name lasts until the next reload.
  }
}

/** The reading that a stored graph came from, or as much of it as is known. */
export function uploadOf(id) {
  try {
    return uploads.get(id) ?? { name: sessionStorage.getItem(`mlclique-graph-${id}`) };
  } catch {
    return {};
  }
}
