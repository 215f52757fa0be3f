// Small helpers for the page's elements.

/**
 * @template {HTMLElement} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 * @returns {Kind}
 */
export function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${kind.name} called ${id}`);
  return found;
}

/** @type {(id: string) => HTMLElement} */
export const byId = (id) => element(id, HTMLElement);

/**
 * Undoes the base 85 and the gzip of a part of the page. `packed` in pack.rs describes them.
 * @param {string} id
 * @returns {Promise<ArrayBuffer>}
 */
export function unpacked(id) {
  const [length, digits] = (byId(id).textContent ?? "").replaceAll("~", "<").split(" ");
  const words = new DataView(new ArrayBuffer((digits.length / 5) * 4));
  const zero = "(".charCodeAt(0);
  for (let word = 0; 5 * word < digits.length; word++) {
    let value = 0;
    for (let place = 0; place < 5; place++) value = 85 * value + digits.charCodeAt(5 * word + place) - zero;
    words.setUint32(4 * word, value);
  }
  const bytes = words.buffer.slice(0, Number(length));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

/** The addresses of the files that are on offer, which hold memory until they are revoked. */
const offered = /** @type {string[]} */ ([]);

/**
 * @param {BlobPart} contents
 * @param {string} type
 * @returns {string}
 */
export function addressOf(contents, type) {
  const address = URL.createObjectURL(new Blob([contents], { type }));
  offered.push(address);
  return address;
}

/**
 * Makes `link` save `contents` under `name`.
 * @param {HTMLAnchorElement} link
 * @param {string} name
 * @param {BlobPart} contents
 */
export function offer(link, name, contents) {
  link.href = addressOf(contents, "application/octet-stream");
  link.download = name;
}

export function withdrawOffers() {
  for (const address of offered.splice(0)) URL.revokeObjectURL(address);
}

/**
 * Copies text, and says whether that worked.
 * @param {string} text
 * @returns {Promise<boolean>}
 */
export async function copied(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}
