// Finds and fills the page's elements. Whatever comes from the scan is set as text, never as markup.

/** @param {string} id */
export function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * Leaves text alone if it is the same, so that it can be selected and is not read aloud again.
 * @param {string | Element | null} target An element or its id.
 * @param {string} text
 */
export function setText(target, text) {
  const node = typeof target === "string" ? element(target) : target;
  if (node && node.textContent !== text) node.textContent = text;
}

/** @param {string} id */
export function fromTemplate(id) {
  return () => /** @type {HTMLTemplateElement} */ (element(id)).content.children[0].cloneNode(true);
}

/**
 * Gives a list a row for each item. Rows are used again, so that the focus stays where it is.
 * @template Item
 * @param {string} id
 * @param {Item[]} items
 * @param {() => Node} makeRow
 * @param {(row: Element, item: Item, at: number) => void} fillRow
 */
export function fillList(id, items, makeRow, fillRow) {
  const list = element(id);
  while (list.children.length > items.length) list.lastElementChild?.remove();
  while (list.children.length < items.length) list.append(makeRow());
  items.forEach((item, at) => fillRow(list.children[at], item, at));
}
