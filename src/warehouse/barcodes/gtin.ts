const GTIN_SHAPE = /^(\d{8}|\d{12,14})$/;

/** The GS1 check digit that follows `digits`. */
export function checkDigit(digits: string): string {
  let sum = 0;
  for (let index = 0; index < digits.length; index++) {
    sum += Number(digits[digits.length - 1 - index]) * (index % 2 === 0 ? 3 : 1);
  }
  return String((10 - (sum % 10)) % 10);
}

export function hasRightCheckDigit(digits: string): boolean {
  return digits.endsWith(checkDigit(digits.slice(0, -1)));
}

export function describeWrongCheckDigit(digits: string): string {
  return `${digits} has a wrong check digit: it ends in ${digits.at(-1)}, and should end in ${checkDigit(digits.slice(0, -1))}.`;
}

/** UPC-E leaves out a run of zeros from a UPC-A; its last data digit says which. */
function expandUpcE(code: string): string {
  const data = code.slice(1, 7);
  const mode = Number(data[5]);
  let body: string;
  if (mode <= 2) body = `${data.slice(0, 2)}${mode}0000${data.slice(2, 5)}`;
  else if (mode <= 4) body = `${data.slice(0, mode)}00000${data.slice(mode, 5)}`;
  else body = `${data.slice(0, 5)}0000${mode}`;
  return `${code[0]}${body}${code[7]}`;
}

export function looksLikeGtin(text: string): boolean {
  return GTIN_SHAPE.test(text);
}

/** The 14-digit form of an EAN-8, UPC-E, UPC-A, EAN-13 or ITF-14; undefined for anything else. */
export function toGtin14(text: string): string | undefined {
  if (!looksLikeGtin(text)) return undefined;
  const forms = [text];
  // Eight digits may be either symbol. EAN-8 numbers that begin with 0 are never sold, and UPC-E seldom begins with 1.
  if (text.length === 8 && text.startsWith('0')) forms.unshift(expandUpcE(text));
  if (text.length === 8 && text.startsWith('1')) forms.push(expandUpcE(text));
  return forms.find(hasRightCheckDigit)?.padStart(14, '0');
}

/** What to store and look up a barcode by, so that every length of one GTIN finds the same item. */
export function barcodeKey(text: string): string {
  return toGtin14(text) ?? text;
}

/** Why `text` cannot be stored as an item's barcode, if there is a reason. */
export function barcodeProblem(text: string): string | undefined {
  if (/^\d([.,]\d+)?e\+\d+$|^\d[.,]\d+e\d+$/i.test(text)) {
    return `The barcode ${text} has lost its digits to a spreadsheet. Format the column as text and enter it again.`;
  }
  if (looksLikeGtin(text) && !toGtin14(text)) return `The barcode ${describeWrongCheckDigit(text)}`;
  return undefined;
}
