"use strict";

// A scenario's grid. Each column has one hidden field, which is sent like any other.
const grid = (() => {
  const blank = "?";
  const fields = [...document.querySelectorAll(".grid [data-path]")];
  const cellsOf = path => [...document.querySelectorAll("[data-column]")].filter(cell => cell.dataset.column === path);
  const columns = fields.map(field => ({ field, cells: cellsOf(field.dataset.path) }));
  const isNumber = text => text !== "" && Number.isFinite(Number(text));

  // "1,000" could be one or a thousand, so it is left as it is, and refused.
  function tidy(text, column) {
    text = text.trim().replace("−", "-");
    const isPercent = text.endsWith("%");
    const digits = (isPercent ? text.slice(0, -1).trim() : text).replace(/^(-?\d+),(\d+)$/, (whole, units, decimals) =>
      decimals.length === 3 && Number(units) !== 0 ? whole : `${units}.${decimals}`
    );
    if (!isNumber(digits)) return text;
    return isPercent && "rate" in column.field.dataset ? String(Number((digits / 100).toPrecision(12))) : digits;
  }

  function send(column) {
    const values = column.cells.map(cell => tidy(cell.value, column));
    column.field.value = values.every(value => value === "") ? "" : values.map(value => value || blank).join(";");
    column.field.dispatchEvent(new Event("input"));
  }

  // Changing one implied figure keeps the others as they are shown.
  function adoptImplied(column, edited) {
    if (column.cells.some(cell => cell !== edited && cell.value !== "") || edited.value === "") return;
    for (const cell of column.cells) if (cell !== edited) cell.value = cell.placeholder;
  }

  function readPaste(text, column) {
    let rows = text.replace(/[\r\n]+$/, "").split(/\r\n?|\n/).map(line => line.split("\t"));
    const isLabel = cell => !isNumber(tidy(cell, column));
    if (rows.length > 1 && rows[0].every(isLabel)) rows = rows.slice(1);
    if (rows[0].length > 1 && rows.every(row => isLabel(row[0]) && row[0].trim() !== "")) rows = rows.map(row => row.slice(1));

    // A sheet with the doses across is turned, when its shape leaves no doubt.
    const doses = column.cells.length;
    const hasDosesAcross = rows.length !== doses && rows.every(row => row.length === doses);
    return hasDosesAcross ? rows[0].map((_, dose) => rows.map(row => row[dose])) : rows;
  }

  function paste(event, first, top) {
    const text = event.clipboardData.getData("text/plain");
    if (!/[\t\n]/.test(text.trim())) return;
    event.preventDefault();
    const rows = readPaste(text, columns[first]);
    const width = Math.max(...rows.map(row => row.length));
    const filled = columns.slice(first, first + width);
    const survivalColumns = filled.filter(column => columns.indexOf(column) >= columns.length - 3);
    if (top + rows.length > columns[0].cells.length || filled.length < width || survivalColumns.length > 1) {
      warn(`Nothing was pasted: ${rows.length} rows of ${width} do not fit from this cell. Copy only the figures, without the doses, and one measure of survival.`);
      return;
    }

    for (const [offset, column] of filled.entries()) {
      for (const [down, row] of rows.entries()) column.cells[top + down].value = tidy(row[offset] ?? "", column);
      send(column);
    }
  }

  for (const [index, column] of columns.entries()) {
    for (const [row, cell] of column.cells.entries()) {
      cell.addEventListener("paste", event => paste(event, index, row));
      cell.addEventListener("input", () => {
        adoptImplied(column, cell);
        send(column);
      });
    }
  }

  return {
    // Puts back an edit that was still waiting when the page was left.
    restore(path, value) {
      for (const [row, cell] of cellsOf(path).entries()) cell.value = (value.split(";")[row] ?? "").replace(blank, "");
    },

    // The server empties a measure of survival when another takes its place.
    show(replies, isWaiting) {
      for (const reply of replies ?? []) {
        setText(`${reply.path}-title`, reply.title);
        const wasEmptied = reply.cells.every(value => value === "") && !isWaiting(reply.path);
        for (const [row, cell] of cellsOf(reply.path).entries()) {
          cell.placeholder = reply.implied[row] ?? "";
          cell.setAttribute("aria-invalid", reply.problem !== "");
          if (wasEmptied) cell.value = "";
        }
      }
    },
  };
})();
