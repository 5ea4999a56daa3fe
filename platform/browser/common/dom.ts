/** Text is only ever appended as text, never parsed. */
export type Child = Node | string | false | null | undefined;
type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

function fill<Made extends Element>(made: Made, attributes: Attributes, children: readonly Child[]): Made {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) made.setAttribute(name, value === true ? '' : String(value));
  }
  made.append(...present(children));
  return made;
}

export function present(children: readonly Child[]): (Node | string)[] {
  return children.filter((child): child is Node | string => Boolean(child));
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: keyof SVGElementTagNameMap, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function button(label: string, attributes: Attributes, onClick: () => void): HTMLButtonElement {
  const made = html('button', { type: 'button', ...attributes }, label);
  made.addEventListener('click', onClick);
  return made;
}

/** A drop-down list, or nothing if there is no choice. */
export function choice(
  label: string,
  options: readonly string[],
  chosen: number,
  onChange: (index: number) => void,
): HTMLSelectElement | undefined {
  if (options.length < 2) return undefined;
  const items = options.map((option, index) => html('option', { selected: index === chosen }, option));
  const select = html('select', { 'aria-label': label }, ...items);
  select.addEventListener('change', () => onChange(select.selectedIndex));
  return select;
}

export function card(title: string, tools: readonly Child[], ...content: Child[]): HTMLElement {
  const head = html('header', {}, html('h2', {}, title), ...tools);
  return html('section', { class: 'card', 'aria-label': title }, head, ...content);
}

export function masthead(page: string, ...rest: Child[]): HTMLElement {
  const brand = html('div', { class: 'brand' }, html('b', {}, 'Tickwire'), page);
  return html('header', { class: 'masthead' }, html('div', { class: 'column' }, brand, ...rest));
}
