// Finding the form's fields. Each is named by its dotted key in a case.

export const one = (selector) => document.querySelector(selector);
export const all = (selector, within = document) => [...within.querySelectorAll(selector)];
export const controls = () => ["#case", "#design"].flatMap((form) => [...one(form).elements].filter((each) => each.name));
export const control = (key) => document.getElementById(`f-${key}`) ?? undefined;
export const isShown = (input) => !input.closest(".field, .range")?.hidden;
export const make = (tag, properties = {}, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};

// Text that is the same is left alone, which spares the browser a layout and a screen reader a repeat.
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}
