/** Elements are built, never parsed from text, so names stay text. */
type Attributes = Record<string, string | number>;

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  return filled(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: (Node | string)[]
): SVGElementTagNameMap[Tag] {
  return filled(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function labelled(text: string, control: HTMLElement): HTMLLabelElement {
  if (control instanceof HTMLSelectElement) control.ariaLabel = text;
  return html('label', {}, text, control);
}

/** `choices` maps values to their titles. The first is selected. */
export function select(choices: Record<string, string>): HTMLSelectElement {
  return html(
    'select',
    {},
    ...Object.entries(choices).map(([value, title]) => html('option', { value }, title)),
  );
}

export function button(text: string, onClick: () => void, spoken = text): HTMLButtonElement {
  const element = html('button', { type: 'button', 'aria-label': spoken, title: spoken }, text);
  element.addEventListener('click', onClick);
  return element;
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}

function filled<Made extends Element>(
  element: Made,
  attributes: Attributes,
  children: (Node | string)[],
): Made {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) element.append(child);
  return element;
}
