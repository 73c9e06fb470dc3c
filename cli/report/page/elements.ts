export type Child = Node | string;

/** `tag.class.class`. A string child becomes a text node, so nothing here can be read as markup. */
export function element(selector: string, ...children: Child[]): HTMLElement {
  const [tag = "div", ...classes] = selector.split(".");
  const made = document.createElement(tag);
  if (classes.length > 0) made.className = classes.join(" ");
  made.append(...children);
  return made;
}

/** For lists that may be too long to pass as arguments. */
export function fill(parent: HTMLElement, children: readonly Child[]): HTMLElement {
  parent.replaceChildren();
  for (const child of children) parent.append(child);
  return parent;
}

export function withAttributes(target: HTMLElement, attributes: Readonly<Record<string, string>>): HTMLElement {
  for (const [name, value] of Object.entries(attributes)) target.setAttribute(name, value);
  return target;
}

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;
}
