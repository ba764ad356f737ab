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

export const whole = (count) => count.toLocaleString("en-GB");

/** A table whose rows each begin with a name. */
export function table(headings, rows) {
  const heading = (text, scope) => element("th", { scope, title: text }, text);
  const row = ([name, ...cells]) => element("tr", {}, heading(name, "row"), ...cells.map((cell) => element("td", {}, cell)));
  const head = element("tr", {}, ...headings.map((text) => heading(text, "col")));
  return element("table", {}, element("thead", {}, head), element("tbody", {}, ...rows.map(row)));
}

/** Fills in the header that all pages share. */
export function showName({ name, editable }, page) {
  document.title = [page, name, "pedway"].filter(Boolean).join(" · ");
  show("site", name);
  byId("site").title = name;
  byId("edit-link").hidden = !editable;
}
