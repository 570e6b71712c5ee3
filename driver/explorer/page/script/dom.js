// Makes elements. Strings only ever become text nodes, so no program can write markup.

/** @typedef {Node | string | null | false} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {Child[]} children
 */
export function html(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  fill(element, children);
  return element;
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes
 * @param {Child[]} children
 */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  fill(element, children);
  return element;
}

/**
 * @param {Element} parent
 * @param {Child[]} children
 */
export function fill(parent, children) {
  parent.replaceChildren();
  for (const child of children) if (child) parent.append(child);
}

/**
 * @param {string} className
 * @param {() => void} action
 * @param {Child[]} children
 */
export function button(className, action, ...children) {
  const element = html('button', className, ...children);
  element.addEventListener('click', action);
  return element;
}

/**
 * Makes a row of buttons into a choice of one, and gives the way to show which.
 * @template T
 * @param {Element} parent
 * @param {[value: T, label: string][]} choices
 * @param {(value: T) => void} choose
 */
export function buttonGroup(parent, choices, choose) {
  const buttons = choices.map(([value, label]) => button('', () => choose(value), label));
  fill(parent, buttons);
  return (/** @type {T} */ chosen) =>
    buttons.forEach((it, index) => (it.ariaPressed = `${choices[index][0] === chosen}`));
}

/**
 * An element of index.html.
 * @template {Element} [Kind=HTMLElement]
 * @param {string} id
 * @param {new () => Kind} [kind]
 */
export function byId(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof (kind ?? HTMLElement))) throw new Error(`the page has no #${id}`);
  return /** @type {Kind} */ (/** @type {Element} */ (element));
}

/**
 * A sentence, with what it has in backticks set as code.
 * @param {string} text
 */
export function prose(text) {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? html('code', '', part) : part));
}

/**
 * @param {number} number
 * @param {string} noun
 */
export function counted(number, noun) {
  const ending = number === 1 ? '' : noun.endsWith('s') ? 'es' : 's';
  return `${number.toLocaleString('en')} ${noun}${ending}`;
}

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export function clamp(value, low, high) {
  return Math.max(low, Math.min(value, high));
}

/**
 * What a JSON script element holds.
 * @param {string} id
 */
export function embedded(id) {
  return JSON.parse(byId(id).textContent);
}
