// Every name reaches the page as text, never as markup.
const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function onClick(id, act) {
  byId(id).addEventListener("click", () => act());
}

// Keys that are pressed in a field belong to that field.
function onKey(act) {
  document.addEventListener("keydown", (event) => {
    if (!event.target.matches("input:not([type=checkbox]), select")) act(event);
  });
}

// So that a name in a right-to-left script does not turn the words around it.
const isolated = (name) => `\u2068${name}\u2069`;
