// Reads the numbers that are pasted from a spreadsheet, or from the text of a CSV file.

const NUMERIC = /^[-+]?[\d.,]+(e[-+]?\d+)?$/i;
const WITH_THOUSANDS = /^\d{1,3}(,\d{3})*(\.\d+)?$/;

// Return the rows of texts, or nothing if they are not all numbers, or are wider than `width` cells.
export function pastedRows(text, width) {
  const lines = text.split(/\r?\n/).map((line) => line.trim()).filter(Boolean);
  const isOneColumn = width === 1 || lines.length === 1 || lines.every((line) => WITH_THOUSANDS.test(line));
  const isCsv = !isOneColumn && !lines.some((line) => /[\s;]/.test(line));
  const rows = lines.map((line) => line.split(isCsv ? "," : /\s*[\t;]\s*|,?\s+/));
  if (!rows.every((row) => row.length <= width && row.every((cell) => NUMERIC.test(cell)))) return;
  // Where a comma is the decimal mark, 4.000 is four thousand.
  const hasDecimalComma = rows.flat().some((cell) => /,\d{1,2}$/.test(cell));
  return hasDecimalComma ? rows.map((row) => row.map((cell) => cell.replace(/(?<=^[1-9][\d.]*)\.(?=\d{3}(\D|$))/g, ""))) : rows;
}
