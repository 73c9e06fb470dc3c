// Makes the page's elements, and colours them by aspect.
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

// Each aspect has a hue. The style sheet gives it a lightness that suits the theme.
const HUES = [255, 45, 155, 330, 90, 205, 295, 15, 125, 230];
const GOLDEN_ANGLE = 137.5;

export function colourOf(aspect: number): string {
  const hue = HUES[aspect] ?? (aspect * GOLDEN_ANGLE) % 360;
  const lift = hue >= 70 && hue <= 130 ? 0.12 : 0; // A yellow of the common lightness is brown.
  return `oklch(calc(var(--lightness) + ${lift}) var(--chroma) ${hue})`;
}

export function tinted(target: HTMLElement, aspect: number): HTMLElement {
  target.style.setProperty("--colour", colourOf(aspect));
  return target;
}

/** Bands of equal width, side by side. */
export function stripesOf(aspects: readonly number[]): string {
  const edge = (index: number): string => `${(100 * index) / aspects.length}%`;
  const bands = aspects.map((aspect, index) => `${colourOf(aspect)} ${edge(index)} ${edge(index + 1)}`);
  return `linear-gradient(90deg, ${bands.join(", ")})`;
}
