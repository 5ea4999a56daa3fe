import { type Child, present } from '../common/dom.ts';

/**
 * Makes `parent` hold what `children` describe, by changing only what differs.
 * Focus, scrolling, a selection and a click in progress all survive that.
 */
export function patch(parent: Element, ...children: Child[]): void {
  const wanted = present(children).map((child) => (typeof child === 'string' ? new Text(child) : child));
  wanted.forEach((node, index) => {
    const old = parent.childNodes[index] as ChildNode | undefined;
    if (old === undefined) parent.append(node);
    else if (old.isEqualNode(node)) return;
    else if (old instanceof Element && node instanceof Element && old.tagName === node.tagName) patchElement(old, node);
    else old.replaceWith(node);
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild!.remove();
}

function patchElement(old: Element, wanted: Element): void {
  for (const name of old.getAttributeNames()) if (!wanted.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of wanted.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  patch(old, ...wanted.childNodes);
}
