// Names come from the site file, so they are only ever set as text.

export const byId = (id) => document.getElementById(id);

export function show(id, text) {
  if (byId(id).textContent !== `${text}`) byId(id).textContent = text;
}

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}
