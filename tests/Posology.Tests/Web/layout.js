// Lists every piece of text, control or chart that overlaps another, or is cut off.
() => {
  const slack = 1.5;
  const faults = [];
  const boxes = [];
  const isShown = element => element.checkVisibility() && !element.closest(".skip");
  const nameOf = element => `<${element.localName}> ${(element.id || element.name || element.textContent).slice(0, 40)}`;

  for (const element of document.querySelectorAll("input, select, textarea, button, progress, svg"))
    if (isShown(element)) boxes.push({ name: nameOf(element), box: element.getBoundingClientRect() });

  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const text = walker.currentNode;
    const parent = text.parentElement;
    if (text.data.trim() === "" || !isShown(parent) || parent.closest("select, textarea, button, svg")) continue;
    const range = document.createRange();
    range.selectNodeContents(text);
    for (const box of range.getClientRects()) boxes.push({ name: `"${text.data.trim().slice(0, 40)}"`, box });
  }

  boxes.sort((first, second) => first.box.top - second.box.top);
  for (const [index, { name, box }] of boxes.entries()) {
    if (box.left < -slack || box.right > document.documentElement.clientWidth + slack) faults.push(`${name} leaves the page`);
    for (let next = index + 1; next < boxes.length && boxes[next].box.top < box.bottom - slack; next++) {
      const other = boxes[next].box;
      if (Math.min(box.right, other.right) - Math.max(box.left, other.left) > slack) faults.push(`${name} overlaps ${boxes[next].name}`);
    }
  }

  for (const element of document.querySelectorAll("body *:not(input, textarea, select, option, svg, svg *)")) {
    const hidesOverflow = getComputedStyle(element).overflowX !== "visible";
    if (hidesOverflow && isShown(element) && element.scrollWidth > element.clientWidth + slack) faults.push(`${nameOf(element)} is cut off`);
  }

  for (const label of document.querySelectorAll("svg text")) {
    const box = label.getBoundingClientRect();
    const chart = label.closest("svg").getBoundingClientRect();
    if (box.left < chart.left - slack || box.right > chart.right + slack) faults.push(`${nameOf(label)} leaves its chart`);
  }

  return faults;
}
